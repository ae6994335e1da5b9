package io.fadectl.text.table;

import io.fadectl.text.CsvTable;
import io.fadectl.text.Timestamps;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/**
 * What the name of a column or a variable says of its values.
 *
 * @param name in the form of {@link CsvTable#columns}: lower-case words joined by underscores
 */
public record Heading(String name) {
  private static final Pattern DECIBELS = word("[a-z]*db(m|w|fs|uv|mv|v|c|i|hz)?|decibels?");
  private static final Pattern WATTS =
      word("[munp]w|[a-z]*watts?|(power|pwr|rssi|prx?)[munp]?w|(?<=_)w|squared|sq|mag2|abs2|v2");
  private static final Pattern VOLTS = word("[mu]v|[a-z]*volts?|(?<=_)v");
  private static final Pattern MAGNITUDE =
      word("magnitudes?|mag|abs|amplitudes?|ampl?|envelope|env");
  private static final Pattern LINEAR = word("lin|linear");
  private static final Pattern LOSS = word("[a-z]*loss(db)?|pl|attenuation|atten");
  private static final Pattern RSSI = word("[a-z]*rssi[a-z]*|rss|rsrp|rscp|rxlev");
  private static final Pattern POWER = word("(rx)?(power|pwr|pow)[a-z]*|prx|energy");
  private static final Pattern RATIO = word("[a-z]*(snr|sinr)[a-z]*|cnr|cn0|c_n0|rsrq");
  private static final Pattern LEVEL = word("level|signal|strength|gain");
  private static final Pattern COUNTER =
      Pattern.compile(
          "|[nik]|id|no|nr|num|row|unnamed_\\d+|(frame|sample|packet|pkt|snapshot|sweep|scan)s?(_?(no|nr|num|number|id))?|(.*_)?(seq[a-z]*|index|idx|count|counter|f?cnt)(_.*)?");
  private static final Pattern OTHER_QUANTITY =
      word(
          "noise[a-z]*|nf|agc|tx_?(power|pwr|gain)[a-z]*|threshold|phase|angle|deg|rad|lat|latitude|lon|lng|longitude|alt|altitude|dist|distance|speed|temp|temperature|humidity|battery|freq[a-z]*|[kmg]?hz|delays?|tau|bandwidth|bw|sf|mcs|rate|lqi|crc|length|len");
  private static final Pattern LINK =
      Pattern.compile(
          "(link|node|device|dev|sensor|beacon|anchor|tag|gateway|gw|ap|src|source|sender|dst|dest|destination|receiver|tx|rx|from|to|antenna|ant|channel|chan|ch|cell|mac|bssid|ssid|addr|address|pci)(_?(id|name|mac|addr|address|eui|index|idx))?");
  private static final Pattern TONE = Pattern.compile("(tone|subcarrier)(_(index|idx))?");
  private static final Pattern FREQUENCY = Pattern.compile("freq(uency|uencies|s)?(_.?hz)?|f_.?hz");
  private static final Pattern REAL_PART =
      Pattern.compile("(|.*_)(re|real|i|inphase|in_phase)(\\d*|_.*)");
  private static final Map<String, List<String>> IMAGINARY_OF_REAL =
      Map.of(
          "re",
          List.of("im"),
          "real",
          List.of("imag", "imaginary", "im"),
          "i",
          List.of("q"),
          "inphase",
          List.of("quadrature"),
          "in_phase",
          List.of("quadrature"));

  /** How sure it is that a real column holds the channel, from the surest down. */
  public enum Evidence {
    LEVEL,
    SIGNAL_TO_NOISE,
    NONE,
    SOMETHING_ELSE
  }

  public static Heading of(String text) {
    return new Heading(CsvTable.columnName(text));
  }

  public Evidence evidence() {
    if (isTime() || COUNTER.matcher(name).matches() || has(OTHER_QUANTITY)) {
      return Evidence.SOMETHING_ELSE;
    }
    if (has(RATIO)) {
      return Evidence.SIGNAL_TO_NOISE;
    }
    return statedUnit().isPresent() || needsUnit() || has(RSSI) ? Evidence.LEVEL : Evidence.NONE;
  }

  public Optional<Unit> statedUnit() {
    if (has(DECIBELS)) {
      return Optional.of(has(LOSS) ? Unit.LOSS_DB : Unit.DB);
    }
    if (has(WATTS) || (has(LINEAR) && (has(POWER) || has(RATIO) || has(RSSI)))) {
      return Optional.of(Unit.POWER);
    }
    return has(MAGNITUDE) || has(VOLTS) ? Optional.of(Unit.MAGNITUDE) : Optional.empty();
  }

  /**
   * The unit of values under this heading. Where it states none, the values may leave only one.
   *
   * @param values some of them, all finite
   */
  public Optional<Unit> unit(double[] values) {
    if (statedUnit().isPresent()) {
      return statedUnit();
    }
    var spread = new DescriptiveStatistics(values);
    boolean signed = spread.getMin() < 0;
    // Linear values of fading are skewed and come near to 0. Positive decibels do neither.
    boolean skewed = !signed && spread.getMin() < spread.getMean() / 20 && spread.getSkewness() > 1;
    if (has(LOSS)) {
      return signed || skewed ? Optional.empty() : Optional.of(Unit.LOSS_DB);
    }
    if (signed && (spread.getMax() <= 0 || has(RSSI) || needsUnit())) {
      return Optional.of(Unit.DB);
    }
    if (has(RSSI)) {
      return skewed || spread.getMax() < 1 ? Optional.empty() : Optional.of(Unit.DB);
    }
    if (needsUnit()) {
      return skewed && (has(POWER) || has(RATIO)) ? Optional.of(Unit.POWER) : Optional.empty();
    }
    return Optional.of(Unit.MAGNITUDE);
  }

  /** Whether it names something that is measured, and so no link. */
  boolean isQuantity() {
    return isTime()
        || has(OTHER_QUANTITY)
        || evidence() == Evidence.LEVEL
        || evidence() == Evidence.SIGNAL_TO_NOISE;
  }

  public boolean isTime() {
    return Timestamps.isHeading(name);
  }

  /** Whether the column says which link each row is of. */
  boolean namesLinks() {
    return LINK.matcher(name).matches();
  }

  boolean isTone() {
    return TONE.matcher(name).matches();
  }

  boolean isFrequency() {
    return FREQUENCY.matcher(name).matches();
  }

  /** Empty unless it names a frequency and its unit. */
  public Optional<Double> hertzPerUnit() {
    int prefix = List.of("hz", "khz", "mhz", "ghz").indexOf(name.replaceFirst(".*_", ""));
    return isFrequency() && prefix >= 0 ? Optional.of(Math.pow(1000, prefix)) : Optional.empty();
  }

  public boolean isTap() {
    return name.equals("tap");
  }

  /** If this is a real part, what its imaginary part may be called. */
  public List<String> imaginaryParts() {
    Matcher real = REAL_PART.matcher(name);
    return real.matches()
        ? IMAGINARY_OF_REAL.getOrDefault(real.group(2), List.of()).stream()
            .map(part -> real.group(1) + part + real.group(3))
            .toList()
        : List.of();
  }

  /** The name of the complex value that this is the real part of: a3 for a3_re or re_a3. */
  String stem() {
    return REAL_PART.matcher(name).replaceFirst("$1$3").replaceAll("^_|_$", "");
  }

  /** Whether it names a quantity that is written both in decibels and linearly. */
  private boolean needsUnit() {
    return has(POWER) || has(RATIO) || has(LEVEL) || has(LOSS);
  }

  private boolean has(Pattern word) {
    return word.matcher(name).find();
  }

  /** Matches whole words, which may be numbered. */
  private static Pattern word(String choices) {
    return Pattern.compile("(?<![a-z])(" + choices + ")(?![a-z])");
  }
}
