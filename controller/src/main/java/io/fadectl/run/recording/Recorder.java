package io.fadectl.run.recording;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.UnsafeByteOperations;
import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.frames.live.Action;
import io.fadectl.frames.live.ActionLog;
import io.fadectl.notation.FileErrors;
import io.fadectl.notation.Words;
import io.fadectl.proto.RecordingV1;
import io.fadectl.run.report.DeviceReport;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.report.Verdict;
import io.fadectl.run.schedule.RunListener;
import io.fadectl.text.Json;
import io.fadectl.text.OutputFile;
import io.fadectl.time.Times;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * Appends a run to a recording. Frames are written after they have fallen due and not on the
 * devices' threads, so a slow disk delays no frame. If the disk fails, the recording ends and the
 * run goes on.
 */
public final class Recorder implements RunListener {
  private static final int BLOCK_BYTES = 1 << 20;

  /** The time that one block of frames covers, which is the most that a killed process loses. */
  private static final long BLOCK_NS = 200 * Times.MS;

  private static final long CLOSE_NS = 10 * Times.SECOND;

  private final Path path;
  private final boolean overwrite;
  private final ActionLog actionLog;
  private final int floatsPerFrame;
  private final ByteBuffer pending;
  private final Queue<RecordingV1.Fault> faults = new ConcurrentLinkedQueue<>();
  private byte[] scratch = new byte[0];
  private int actionsWritten;
  private volatile boolean begun;
  private volatile boolean ended;
  private volatile long framesWritten;
  private volatile @Nullable FileChannel file;
  private volatile @Nullable String failure;

  /**
   * The file is not written until the devices are ready, so a run that cannot start neither creates
   * nor overwrites it.
   */
  public Recorder(Path path, boolean overwrite, ActionLog actionLog) {
    this.path = path;
    this.overwrite = overwrite;
    this.actionLog = actionLog;
    if (!overwrite && Files.isRegularFile(path)) {
      throw exists();
    }
    if (OutputFile.isStream(path)) {
      // Opening a pipe waits for its reader, which no device should have to do.
      open(StandardOpenOption.APPEND);
    } else {
      // Opening and discarding a temporary file shows early whether the folder is writable.
      OutputFile.open(path).close();
    }
    floatsPerFrame = actionLog.original().shape().floats();
    long frames =
        Math.min(
            actionLog.original().times().period().countBefore(BLOCK_NS),
            BLOCK_BYTES / 4 / floatsPerFrame);
    pending =
        ByteBuffer.allocate(4 * floatsPerFrame * (int) Math.max(1, frames)).order(LITTLE_ENDIAN);
  }

  @Override
  public synchronized void ready(RunReport report) {
    if (file == null) {
      open(overwrite ? StandardOpenOption.TRUNCATE_EXISTING : StandardOpenOption.CREATE_NEW);
    }
    try {
      write(BlockFraming.preamble());
      append(RecordingV1.Block.newBuilder().setHeader(RecordingMessages.header(actionLog, report)));
      begun = true;
    } catch (IOException e) {
      throw FileErrors.unwritable(path, e);
    }
  }

  @Override
  public void fault(String device, DeviceReport.Fault fault) {
    faults.add(
        RecordingV1.Fault.newBuilder()
            .setDevice(device)
            .setTimeS(fault.timeS())
            .setCause(fault.cause())
            .build());
  }

  @Override
  public synchronized void frames(float[] values, int count) {
    if (failure != null) {
      return;
    }
    try {
      appendEvents();
      for (int at = 0, length; at < count * floatsPerFrame; at += length) {
        length = Math.min(count * floatsPerFrame - at, pending.remaining() / 4);
        pending.asFloatBuffer().put(values, at, length);
        if (!pending.position(pending.position() + 4 * length).hasRemaining()) {
          appendFrames();
        }
      }
    } catch (IOException e) {
      fail(Words.reason(e));
    }
  }

  /** Closes the recording with the run's report, and says why it is incomplete if it is. */
  public Optional<String> finish(RunReport report) {
    if (!begun) {
      return Optional.empty();
    }
    Thread closer = Times.startDaemon("fadectl-recorder", () -> appendEnd(report));
    Times.join(closer, CLOSE_NS);
    if (!ended) {
      fail(closer.isAlive() ? "the disk does not keep up" : "its end could not be written");
    }
    close();
    String written = Words.count(framesWritten, "frame");
    return Optional.ofNullable(failure)
        .map(cause -> "the recording " + path + " ends after " + written + ": " + cause);
  }

  /** Closes the file without writing anything more. */
  public void close() {
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException e) {
      fail(Words.reason(e));
    }
  }

  private synchronized void appendEnd(RunReport report) {
    try {
      if (failure == null) {
        appendEvents();
        appendFrames();
        if (report.digests().digest() == null && report.result() != Verdict.DEVICE_FAULT) {
          fail("not all frames reached it");
          return;
        }
        RecordingV1.End.Builder end =
            RecordingV1.End.newBuilder()
                .setFrames(framesWritten)
                .setDigest(requireNonNullElse(report.digests().digest(), ""))
                .setReportJson(Json.text(report));
        append(RecordingV1.Block.newBuilder().setEnd(end));
        if (Files.isRegularFile(path)) {
          requireNonNull(file).force(false);
        }
        ended = true;
      }
    } catch (IOException e) {
      fail(Words.reason(e));
    }
  }

  private void appendEvents() throws IOException {
    for (Action.Taken taken : actionLog.taken(actionsWritten)) {
      append(RecordingV1.Block.newBuilder().setChange(RecordingMessages.change(taken)));
      actionsWritten++;
    }
    for (RecordingV1.Fault fault = faults.poll(); fault != null; fault = faults.poll()) {
      append(RecordingV1.Block.newBuilder().setFault(fault));
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // written only under the lock
  private void appendFrames() throws IOException {
    if (pending.position() > 0) {
      RecordingV1.Frames.Builder frames =
          RecordingV1.Frames.newBuilder().setFirstFrame(framesWritten);
      frames.setCoefficients(
          UnsafeByteOperations.unsafeWrap(pending.array(), 0, pending.position()));
      append(RecordingV1.Block.newBuilder().setFrames(frames));
      framesWritten += pending.position() / 4 / floatsPerFrame;
      pending.clear();
    }
  }

  private void append(RecordingV1.Block.Builder builder) throws IOException {
    RecordingV1.Block block = builder.build();
    int length = block.getSerializedSize();
    scratch = scratch.length < length ? new byte[length + 16] : scratch;
    block.writeTo(CodedOutputStream.newInstance(scratch));
    ByteBuffer payload = ByteBuffer.wrap(scratch, 0, length);
    write(BlockFraming.headOf(payload));
    write(payload);
  }

  private void write(ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      requireNonNull(file).write(bytes);
    }
  }

  private void fail(String cause) {
    failure = requireNonNullElse(failure, cause);
  }

  private void open(StandardOpenOption how) {
    try {
      file = FileChannel.open(path, StandardOpenOption.WRITE, StandardOpenOption.CREATE, how);
    } catch (FileAlreadyExistsException e) {
      throw exists();
    } catch (IOException e) {
      throw FileErrors.unwritable(path, e);
    }
  }

  private InputException exists() {
    return new InputException(
        Message.of("%s exists", path)
            .remedy("choose another name")
            .remedy("overwrite it with %s", Setting.OVERWRITE));
  }
}
