package io.fadectl.run.serve;

import io.fadectl.InputException;
import io.fadectl.formats.taps.ImportedTaps;
import io.fadectl.notation.FileErrors;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import io.fadectl.profile.ProfileFolder;
import io.fadectl.profile.ShippedFiles;
import io.fadectl.run.recording.Recording;
import io.fadectl.run.setup.ChannelFile;
import io.fadectl.text.TextFile;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The only channels that a server's clients can load: those of one folder, and the shipped ones.
 */
public final class ServedProfiles {
  private static final List<String> EXTENSIONS = List.of("", ".yaml", ".yml");

  private final Optional<Path> folder;

  /** Without a folder there are only the shipped profiles. */
  public ServedProfiles(Optional<Path> folder) {
    this.folder = folder.map(ServedProfiles::realFolder);
  }

  /** A profile or a recording. The folder's come first, and their ".yaml" may be left out. */
  ChannelFile find(String name, Consumer<String> warnings) {
    Optional<Path> own =
        folder.flatMap(
            root ->
                EXTENSIONS.stream().flatMap(end -> inside(root, name + end).stream()).findFirst());
    if (own.isEmpty()) {
      TextFile text = ShippedFiles.profile(name).orElseThrow(() -> unknown(name));
      Profile shipped = Profile.read(text, any -> Optional.empty());
      return new ChannelFile(Path.of(name), Optional.of(shipped), false, true);
    }
    Path path = own.get();
    if (Recording.isRecording(path)) {
      return ChannelFile.recording(path);
    }
    if (ImportedTaps.handles(path)) {
      throw new InputException(
          Words.quote(name)
              + " is a file of taps or a ray trace; a server plays profiles and"
              + " recordings, so record a run of it, and load that");
    }
    Profile profile = Profile.read(TextFile.read(path, warnings), beside(path, warnings));
    return new ChannelFile(path, Optional.of(profile), false, false);
  }

  /** The files that a profile names must be within the folder too. */
  private ProfileFolder beside(Path profile, Consumer<String> warnings) {
    return new ProfileFolder() {
      @Override
      public Optional<TextFile> find(String name) {
        return inside(profile.resolveSibling(""), name).map(file -> TextFile.read(file, warnings));
      }

      @Override
      public void warn(String text) {
        warnings.accept(text);
      }
    };
  }

  /** The regular file of that name, if any. Of one outside, it does not even say if it exists. */
  private Optional<Path> inside(Path base, String name) {
    Path root = folder.orElseThrow();
    Path path = base.resolve(ProfileFolder.path(name.replace('\\', '/'))).normalize();
    try {
      if (!path.startsWith(root) || (Files.exists(path) && !path.toRealPath().startsWith(root))) {
        throw new InputException(
            Words.quote(name) + " leads out of the server's folder of profiles, " + root);
      }
    } catch (IOException e) {
      throw FileErrors.unreadable(path, e);
    }
    return Optional.of(path).filter(Files::isRegularFile);
  }

  private InputException unknown(String name) {
    Stream<String> own =
        folder.stream()
            .flatMap(root -> Stream.ofNullable(root.toFile().listFiles(File::isFile)))
            .flatMap(Stream::of)
            .map(File::getName)
            .filter(file -> file.matches(".*\\.(ya?ml|fadectl)"))
            .map(file -> file.replaceFirst("\\.ya?ml$", ""))
            .sorted();
    return new InputException(
        Words.unknown(
                "profile",
                name,
                Stream.concat(own, ShippedFiles.profileNames().stream()).distinct().toList())
            + folder
                .map(root -> " (the server's folder is " + root + ")")
                .orElse(" (the server has no folder of profiles)"));
  }

  private static Path realFolder(Path folder) {
    try {
      if (!Files.isDirectory(folder.toRealPath())) {
        throw new InputException(folder + " is a file; name the folder that holds the profiles");
      }
      return folder.toRealPath();
    } catch (IOException e) {
      throw FileErrors.unreadable(folder, e);
    }
  }
}
