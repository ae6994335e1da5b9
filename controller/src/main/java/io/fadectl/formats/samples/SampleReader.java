package io.fadectl.formats.samples;

import io.fadectl.formats.Signature;
import io.fadectl.text.FileClaims;
import io.fadectl.text.FileStamp;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Iterator;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads a file's or a pipe's samples in order, as floats, in constant memory. One thread. */
public final class SampleReader implements AutoCloseable {
  private static final int BUFFER_BYTES = 1 << 18;

  private final SampleFile file;
  private final Datatype type;
  private final boolean checksFormat;
  private final FloatCheck floats = new FloatCheck();
  private final Iterator<SampleFile.Span> spans;

  /** Between calls, what has been read and not yet converted lies between position and limit. */
  private final ByteBuffer bytes;

  private @Nullable FileChannel channel;

  /** Null for a pipe. */
  private @Nullable FileStamp stamp;

  private long leftInSpan;
  private long samplesRead;

  /**
   * Opens nothing yet, as a pipe may have to wait for its writer.
   *
   * @param checksFormat whether to refuse bytes that are plainly of another format
   */
  public SampleReader(SampleFile file, boolean checksFormat) {
    this.file = file;
    this.checksFormat = checksFormat;
    type = file.datatype();
    spans = file.spans().iterator();
    bytes = ByteBuffer.allocateDirect(BUFFER_BYTES).order(type.order()).limit(0);
  }

  /**
   * Reads as many samples as are there and fit, the channels interleaved.
   *
   * @return how many, which may be 0, or -1 at the end
   */
  public int read(float[] into) throws IOException {
    if (bytes.remaining() < type.sampleBytes() && !fill()) {
      if (bytes.hasRemaining()) {
        throw new IOException(
            "it ends in the middle of sample %s, after %s of its %s bytes"
                .formatted(samplesRead, bytes.remaining(), type.sampleBytes()));
      }
      return -1;
    }
    if (checksFormat && samplesRead == 0) {
      checkStart();
    }
    int parts = type.complex() ? 2 : 1;
    int count = Math.min(into.length / parts, bytes.remaining() / type.sampleBytes());
    type.decode(bytes, into, parts * count);
    if (checksFormat
        && type.kind() == Datatype.Kind.FLOAT
        && !floats.accepts(into, parts * count)) {
      throw new IOException(
          "it cannot be "
              + type
              + ": its values would be huge, tiny or not numbers; give its format, such as"
              + " --in-format cs16, cs8 or cu8");
    }
    samplesRead += count;
    return count;
  }

  @Override
  public void close() {
    try {
      if (channel != null && !isStandardInput()) {
        channel.close();
      }
    } catch (IOException nothingWasWritten) {
      // So nothing is lost.
    }
  }

  private void checkStart() throws IOException {
    Optional<Signature> signature = stamp == null ? Signature.of(bytes) : Optional.empty();
    if (signature.isPresent()) {
      throw new IOException("it " + signature.get().complaintAsSamples());
    }
    if (type.kind() != Datatype.Kind.FLOAT
        && file.metadata().isEmpty()
        && FloatCheck.areFloats(bytes)) {
      throw new IOException(
          "it is named as %s, but its bytes look like floats; settle it with --in-format cf32 or --in-format %s"
              .formatted(type, type));
    }
  }

  /** Reads once, and says false at the end. */
  private boolean fill() throws IOException {
    FileChannel from = channel();
    while (stamp != null && leftInSpan == 0 && spans.hasNext()) {
      SampleFile.Span span = spans.next();
      from.position(span.offset());
      leftInSpan = span.bytes();
    }
    bytes.compact();
    if (stamp != null && leftInSpan < bytes.remaining()) {
      bytes.limit(bytes.position() + (int) leftInSpan);
    }
    int got = from.read(bytes);
    bytes.flip();
    if (stamp == null) {
      return got >= 0;
    }
    if (stamp.hasChanged() || (got < 0 && leftInSpan > 0)) {
      throw new IOException("it has changed while it was read, near sample " + samplesRead);
    }
    leftInSpan -= Math.max(0, got);
    return got > 0;
  }

  private FileChannel channel() throws IOException {
    if (channel == null) {
      stamp = file.spans().isEmpty() ? null : new FileStamp(file.data());
      channel =
          isStandardInput()
              ? new FileInputStream(FileDescriptor.in).getChannel()
              : FileChannel.open(FileClaims.input(file.data()));
    }
    return channel;
  }

  private boolean isStandardInput() {
    return file.data().toString().equals("-");
  }
}
