package io.fadectl.cli.help;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** What --help says of a command, besides its description and options. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface Usage {
  Task task();

  /** For the list of commands: a few words, which fit one line. */
  String summary();

  /** Whole command lines. Each is printed on one line, so that it can be copied. */
  String[] examples();

  /** The manual's page, as a file's name in docs/. */
  String page();
}
