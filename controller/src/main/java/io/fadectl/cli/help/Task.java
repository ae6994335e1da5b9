package io.fadectl.cli.help;

/** The groups of commands, in the order of --help. */
public enum Task {
  DESCRIBE("Describe a channel"),
  PLAY("Play it"),
  TEST("Test radios, and look into a failure"),
  MEASURE("Measure a channel"),
  SET_UP("Set up a bench");

  final String heading;

  Task(String heading) {
    this.heading = heading;
  }
}
