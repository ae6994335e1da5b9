package io.fadectl;

import org.jspecify.annotations.Nullable;

/**
 * What the user gave cannot be used: a file, an option, or a channel that a device cannot play. The
 * message is written for the user, and names the place, the cause and a remedy.
 */
public final class InputException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Null if the exception was made from plain text, or has been deserialised. */
  private transient @Nullable Message unworded;

  public InputException(String message) {
    super(message);
  }

  public InputException(String message, Throwable cause) {
    super(message, cause);
  }

  @Internal
  public InputException(Message message) {
    super(message.toString());
    unworded = message;
  }

  /** The same error, with a place such as "office.yaml:12" in front. */
  public InputException at(String place) {
    return at(Message.plain(place));
  }

  @Internal
  public InputException at(Message place) {
    var placed = new InputException(Message.of("%s: %s", place, unworded()));
    placed.initCause(this);
    return placed;
  }

  /** The cause and its remedies, for a front end to word. */
  @Internal
  public Message unworded() {
    return unworded != null ? unworded : Message.plain(String.valueOf(getMessage()));
  }
}
