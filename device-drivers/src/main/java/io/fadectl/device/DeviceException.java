package io.fadectl.device;

import io.fadectl.Internal;
import io.fadectl.Message;
import io.fadectl.notation.Words;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A device cannot be reached, has fallen silent, or has refused. The message is for the user. */
public final class DeviceException extends Exception {
  private static final long serialVersionUID = 1;

  private final boolean refusal;

  /** Null if the exception was made from plain text, or has been deserialised. */
  private transient @Nullable Message unworded;

  /** A fault that may be temporary, so reconnecting is worth a try. */
  public DeviceException(String message) {
    this(message, false, null);
  }

  /** A failure of the connection, which may be temporary. */
  public DeviceException(IOException cause) {
    this(Words.reason(cause), false, cause);
  }

  private DeviceException(String message, boolean refusal, @Nullable Throwable cause) {
    super(message, cause);
    this.refusal = refusal;
  }

  /** The device answered, and rejected the request. */
  public static DeviceException refusal(String message) {
    return new DeviceException(message, true, null);
  }

  @Internal
  public static DeviceException refusal(Message message) {
    DeviceException refusal = refusal(message.toString());
    refusal.unworded = message;
    return refusal;
  }

  /** The cause and its remedies, for a front end to word. */
  @Internal
  public Message unworded() {
    return unworded != null ? unworded : Message.plain(getMessage());
  }

  /** Whether asking again would only get the same answer. */
  public boolean isRefusal() {
    return refusal;
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }
}
