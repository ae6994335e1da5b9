package io.fadectl.cli.help;

/** The groups of a command's options, in the order of --help. */
public enum Subject {
  OTHER("Options"),
  POINTS("Points"),
  TEST("Your test"),
  VERDICT("Verdict"),
  FOLDER("Results"),
  SERVER("Cases"),
  SOUNDER("Sounder"),
  ESTIMATION("Estimation"),
  MEASUREMENT("Reading a measurement"),
  CHANNEL("Channel"),
  DEVICES("Devices"),
  SAMPLES("Radios' samples"),
  NOISE("Noise"),
  TIMING("Timing and faults"),
  MAPPING("Levels and taps on a device"),
  REPORTS("Reports and recordings"),
  LIVE("Live control"),
  STORED("Files of taps and ray traces"),
  TREND("The trend over sweeps"),
  HELP("Help");

  final String heading;

  Subject(String heading) {
    this.heading = heading;
  }
}
