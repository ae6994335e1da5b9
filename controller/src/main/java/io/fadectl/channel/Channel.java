package io.fadectl.channel;

import java.util.List;
import java.util.Optional;

/**
 * Every link of a network, as a pure function of time. Immutable.
 *
 * <p>A frame is the channel at one instant: floats ordered [link][tap][real, imaginary], where
 * links with fewer taps than the others end in zeros.
 */
public final class Channel {
  /** Names the algorithm. A profile, seed and model version always give the same bits. */
  public static final int MODEL_VERSION = 1;

  private final long seed;
  private final List<Link> links;
  private final int tapsPerLink;

  public Channel(long seed, List<Link> links) {
    this.seed = seed;
    this.links = List.copyOf(links);
    tapsPerLink = links.stream().mapToInt(link -> link.delays().size()).max().orElseThrow();
  }

  public long seed() {
    return seed;
  }

  public List<Link> links() {
    return links;
  }

  public int tapsPerLink() {
    return tapsPerLink;
  }

  public int floatsPerFrame() {
    return 2 * links.size() * tapsPerLink;
  }

  /** A renderer of whole frames. */
  public Renderer renderer() {
    return renderer(0, links.size());
  }

  /**
   * A renderer that fills only the links [from, to) of each frame, so threads can share a frame.
   */
  public Renderer renderer(int fromLink, int toLink) {
    return new Renderer(this, fromLink, toLink);
  }

  /** The link's hidden states, if its fading has any. */
  public Optional<StateChain> states(Link link) {
    return link.fading() instanceof Fading.Markov markov
        ? Optional.of(new StateChain(markov.table(), link.key(seed)))
        : Optional.empty();
  }
}
