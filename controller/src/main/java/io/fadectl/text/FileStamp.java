package io.fadectl.text;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;

/** A regular file's size and time of change when it was opened, to notice that it is written to. */
public final class FileStamp {
  private final Path path;
  private final BasicFileAttributes opened;

  public FileStamp(Path path) throws IOException {
    this.path = path;
    opened = Files.readAttributes(path, BasicFileAttributes.class);
  }

  /**
   * Whether the file has been written to. Being deleted or replaced does not count, since an open
   * reader still sees the old contents.
   */
  public boolean hasChanged() throws IOException {
    try {
      BasicFileAttributes now = Files.readAttributes(path, BasicFileAttributes.class);
      return Objects.equals(now.fileKey(), opened.fileKey())
          && (now.size() != opened.size()
              || !now.lastModifiedTime().equals(opened.lastModifiedTime()));
    } catch (NoSuchFileException removed) {
      return false;
    }
  }
}
