package io.fadectl.formats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fadectl.notation.FileErrors;
import io.fadectl.text.FileClaims;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The formats that are known by their first bytes, whether or not they can be read, so that none is
 * taken for a table or for raw samples. The first that matches counts.
 */
public enum Signature {
  WAV("a WAV file", "(RIFF|RF64|BW64).{4}WAVE", Remedy.SIGNAL),
  TAR("a tar archive", ".{257}ustar *\\x00", "unpack it first, or if it is SigMF, name it .sigmf"),
  NPY("a NumPy array", "\\x93NUMPY"),
  NPZ("a NumPy .npz archive", "PK\\x03\\x04.{26}[^\\x00]{1,255}\\.npy"),
  MAT_73("a MATLAB v7.3 file", "MATLAB 7\\.3|.{124}\\x00\\x02IM"),
  MAT_5("a MATLAB file", "MATLAB 5\\.0 MAT|.{124}(\\x00\\x01IM|\\x01\\x00MI)"),
  HDF5("an HDF5 file", "(.{512}|.{1024}|.{2048}|.{4096})?\\x89HDF\\r\\n"),
  MAT_4(
      "a MATLAB v4 file",
      "[\\x00\\x0a\\x14\\x1e\\x28\\x32]\\x00{3}.{8}[\\x00\\x01]\\x00{3}[\\x02-\\x40]\\x00{3}[A-Za-z]\\w*\\x00",
      "save it with -v7"),
  OCTAVE("in Octave's own format", "Octave-1-[LB]|# Created by Octave", "save it with -v7"),
  PICKLE(
      "a Python pickle, which can run code when it is loaded",
      "\\x80([\\x04\\x05]\\x95.{4}\\x00{4}|[\\x02\\x03](c[a-z_.]+\\n|[\\]}]q\\x00))",
      Remedy.NUMPY),
  PYTORCH("a PyTorch file", "PK\\x03\\x04.{26}[^\\x00]{0,255}data\\.pkl", Remedy.NUMPY),
  SPREADSHEET(
      "a spreadsheet",
      "PK\\x03\\x04.{26}(\\[Content_Types]|_rels/|docProps/|xl/|mimetype)|\\xd0\\xcf\\x11\\xe0\\xa1\\xb1",
      "save it as CSV"),
  ZIP("a zip archive", "PK\\x03\\x04", Remedy.UNPACK),
  COMPRESSED(
      "compressed with gzip, bzip2, xz, zstd or 7-Zip",
      "\\x1f\\x8b\\x08[\\x00-\\x1f]|BZh[1-9]1AY&SY|\\xfd7zXZ\\x00|\\x28\\xb5\\x2f\\xfd|7z\\xbc\\xaf\\x27",
      Remedy.UNPACK),
  PACKET_CAPTURE(
      "a packet capture",
      "\\xd4\\xc3\\xb2\\xa1|\\xa1\\xb2\\xc3\\xd4|\\x4d\\x3c\\xb2\\xa1|\\n\\r\\r\\n",
      "decode it with the capturing tool's reader, and save the numbers as .npy or CSV"),
  PARQUET("a Parquet or Arrow table", "PAR1\\x15|ARROW1\\x00", "save it as CSV"),
  SQLITE("an SQLite database", "SQLite format 3\\x00", "export the table as CSV"),
  TDMS("a LabVIEW TDMS file", "TDSm", "save it as HDF5 or CSV"),
  HDF4(
      "an HDF4 or classic NetCDF file",
      "\\x0e\\x03\\x13\\x01\\x00|CDF[\\x01\\x02\\x05]",
      "save it as HDF5"),
  BLUE("a MIDAS BLUE file", "BLUE(IEEE|EEEI)", Remedy.SIGNAL),
  WAVEFORM("a Rohde & Schwarz waveform", "\\{TYPE: ?SMU-", Remedy.SIGNAL),
  AUDIO(
      "FLAC, Ogg, big-endian WAV or Wave64",
      "fLaC[\\x00\\x80]|OggS\\x00|RIFX.{4}WAVE|riff\\x2e\\x91",
      Remedy.SIGNAL),
  RECORDING("a recording of a channel", "FADECTL\\x1a"),
  TEXT("text", "(?=.{0,511}\\n)(\\xef\\xbb\\xbf)?([\\t\\r\\n -~]{512}|[\\t\\r\\n -~]{16,}\\z)"),

  // A table may look like these kinds of text, so only a reader that expects one asks for it.
  QD_JSON("Q-D JSON", "[\\s\\[]*\\{\\s*\"((PAA_)?[TR]X|Delay|Gain|Phase|AO[AD](EL|AZ))\""),
  /** Steps without paths, then a count and a line of delays. */
  QD_TEXT("Q-D text", "[0\\s]*[1-9]\\d* *\\r?\\n *(\\d*\\.\\d+|\\d[\\d.]*[eE]-\\d+|0) *[,\\r\\n]"),
  TOUCHSTONE("Touchstone", "(?im).*?^ *(\\[version] +2\\.\\d|# *[kmg]?hz +s +(ri|ma|db)\\b)");

  /** How much of a file decides. */
  private static final int START_BYTES = 1 << 14;

  private static final class Remedy {
    static final String UNPACK = "unpack it first";
    static final String NUMPY = "save the numbers with numpy.save";
    static final String SIGNAL = "it holds a signal, and not a channel's values";
  }

  private final String description;
  private final Pattern start;

  /** For someone who gave it in place of arrays or a table; empty if it is read as that. */
  private final String remedy;

  Signature(String description, String start) {
    this(description, start, "");
  }

  Signature(String description, String start, String remedy) {
    this.description = description;
    this.start = Pattern.compile(start, Pattern.DOTALL);
    this.remedy = remedy;
  }

  /** Empty for raw numbers, for a missing file, and for a pipe, which cannot be read twice. */
  public static Optional<Signature> of(Path file) {
    return of(startOf(file));
  }

  /** Looks at the buffer's remaining bytes, and leaves its position alone. */
  public static Optional<Signature> of(ByteBuffer bytes) {
    CharSequence text =
        ISO_8859_1.decode(bytes.slice(bytes.position(), Math.min(START_BYTES, bytes.remaining())));
    return EnumSet.range(WAV, TEXT).stream()
        .filter(known -> known.start.matcher(text).lookingAt())
        .findFirst();
  }

  /** Whether the file begins in this way, whichever other signatures it matches. */
  public boolean matches(Path file) {
    return start.matcher(ISO_8859_1.decode(startOf(file))).lookingAt();
  }

  /** Whether it is binary and another program's. */
  public boolean isForeignBinary() {
    return compareTo(RECORDING) < 0;
  }

  /** As in "a NumPy array". */
  public String description() {
    return description;
  }

  /** What follows a file's name if it cannot be read as arrays or as a table. */
  public Optional<String> complaintAsArrays() {
    return remedy.isEmpty() ? Optional.empty() : Optional.of("is " + description + "; " + remedy);
  }

  /** What follows a file's name if it was given as raw samples. */
  public String complaintAsSamples() {
    String advice =
        switch (this) {
          case WAV, TAR -> "give it by its name and not through a pipe";
          case ZIP, COMPRESSED -> Remedy.UNPACK;
          case NPY, NPZ -> "write it with astype('<c8').tofile";
          case RECORDING -> "give it in the profile's place";
          default -> "convert it to raw samples, SigMF or WAV";
        };
    return "is %s, not raw samples; %s".formatted(description, advice);
  }

  private static ByteBuffer startOf(Path file) {
    if (!Files.isRegularFile(file)) {
      return ByteBuffer.allocate(0);
    }
    try (InputStream in = Files.newInputStream(FileClaims.input(file))) {
      return ByteBuffer.wrap(in.readNBytes(START_BYTES));
    } catch (IOException e) {
      throw FileErrors.unreadable(file, e);
    }
  }
}
