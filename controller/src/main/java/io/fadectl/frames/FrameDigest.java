package io.fadectl.frames;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import io.fadectl.Digests;
import java.nio.ByteBuffer;
import java.nio.FloatBuffer;
import java.security.MessageDigest;

/**
 * The SHA-256 of frames as little-endian complex64. It equals the SHA-256 of a taps file's data,
 * without the file's header.
 */
public final class FrameDigest {
  private static final int CHUNK_FLOATS = 4096;

  private final MessageDigest digest = Digests.sha256();
  private final ByteBuffer bytes = ByteBuffer.allocate(4 * CHUNK_FLOATS).order(LITTLE_ENDIAN);
  private final FloatBuffer floats = bytes.asFloatBuffer();

  /** Adds the first {@code count} values to the digest. */
  public void update(float[] values, int count) {
    for (int at = 0; at < count; at += CHUNK_FLOATS) {
      int length = Math.min(CHUNK_FLOATS, count - at);
      floats.put(0, values, at, length);
      digest.update(bytes.array(), 0, 4 * length);
    }
  }

  /** The digest in hex. */
  public String finish() {
    return Digests.hex(digest);
  }
}
