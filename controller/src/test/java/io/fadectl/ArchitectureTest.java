package io.fadectl;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.Architectures;
import io.fadectl.device.FrameShape;
import io.fadectl.device.LinkId;
import io.fadectl.run.report.Verdict;
import io.fadectl.text.FileClaims;
import io.fadectl.text.TextFile;
import io.fadectl.time.Period;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The rules of docs/architecture.md. */
class ArchitectureTest {
  private static final JavaClasses SOURCE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.fadectl");

  /** The controller's layers. Each may use only those before it. */
  private static final List<String> LAYERS =
      List.of(
          "text", "model", "profile", "frames", "formats", "run", "iq", "measure", "control",
          "junit", "web", "cli");

  private static final int MOST_FILES_IN_A_PACKAGE = 25;

  @Test
  void packagesFormNoCycle() {
    slices().matching("io.fadectl.(**)").should().beFreeOfCycles().check(SOURCE);
  }

  @Test
  void eachLayerUsesOnlyThoseBeforeIt() {
    var rule = Architectures.layeredArchitecture().consideringOnlyDependenciesInLayers();
    for (String layer : LAYERS) {
      rule = rule.layer(layer).definedBy("io.fadectl." + layer + "..");
    }
    rule = rule.whereLayer(LAYERS.get(0)).mayNotAccessAnyLayer();
    for (int i = 1; i < LAYERS.size(); i++) {
      rule =
          rule.whereLayer(LAYERS.get(i))
              .mayOnlyAccessLayers(LAYERS.subList(0, i).toArray(String[]::new));
    }
    rule.check(SOURCE);
  }

  @Test
  void theControllerHasOnlyItsLayersAndNoPackageIsCrowded() {
    assertThat(new File("src/main/java/io/fadectl").list())
        .containsExactlyInAnyOrderElementsOf(LAYERS);
    Map<String, Long> files =
        SOURCE.stream()
            .filter(type -> type.isTopLevelClass() && !type.getPackageName().endsWith(".proto"))
            .collect(groupingBy(JavaClass::getPackageName, Collectors.counting()));
    assertThat(files)
        .allSatisfy(
            (name, count) ->
                assertThat(count).as(name).isLessThanOrEqualTo(MOST_FILES_IN_A_PACKAGE));
  }

  @Test
  void driversKnowNothingOfTheModel() {
    String[] controller =
        LAYERS.stream().map(layer -> "io.fadectl." + layer + "..").toArray(String[]::new);
    noClasses()
        .that()
        .resideOutsideOfPackages(controller)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(controller)
        .check(SOURCE);
  }

  @Test
  void theChannelIsPureMathematics() {
    classes()
        .that()
        .resideInAPackage("io.fadectl.model..")
        .should()
        .onlyDependOnClassesThat(
            JavaClass.Predicates.resideInAnyPackage(
                    "io.fadectl.model..",
                    "java.lang",
                    "java.lang.invoke",
                    "java.math",
                    "java.util",
                    "java.util.function",
                    "java.util.stream",
                    "jdk.incubator.vector",
                    "org.apache.commons.math3..",
                    "org.jspecify..")
                .or(
                    JavaClass.Predicates.belongToAnyOf(
                        Period.class,
                        LinkId.class,
                        FrameShape.class,
                        Internal.class,
                        VectorApi.class)))
        .check(SOURCE);
    noClasses()
        .that()
        .resideInAPackage("io.fadectl.model..")
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(Thread.class, Random.class, Date.class)
        .orShould()
        .callMethod(System.class, "nanoTime")
        .check(SOURCE);
  }

  /** Math's functions may differ in the last bit between CPUs and JDKs. */
  @ParameterizedTest
  @ValueSource(strings = {"sin", "cos", "exp", "log", "log10", "pow", "hypot", "atan2"})
  void theChannelUsesOnlyExactlyDefinedFunctions(String function) {
    assertThat(
            SOURCE.getPackage("io.fadectl.model").getClassesInPackageTree().stream()
                .flatMap(type -> type.getMethodCallsFromSelf().stream()))
        .noneMatch(
            call ->
                call.getTargetOwner().isEquivalentTo(Math.class)
                    && call.getName().equals(function));
  }

  @Test
  void onlyTheCommandLineParsesArgumentsOrExits() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.fadectl.cli..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.fadectl.cli..", "picocli..")
        .orShould()
        .callMethod(System.class, "exit", int.class)
        .orShould()
        .accessField(System.class, "out")
        .check(SOURCE);
  }

  /**
   * The exempt classes get their files from options, which are claimed before a command runs, or
   * have a folder of their own.
   */
  @Test
  void whateverOpensAFileClaimsIt() {
    Pattern opens =
        Pattern.compile(
            "java\\.nio\\.file\\.Files\\.(new(?!Dir)|read(All|String)|lines|write|copy).*"
                + "|.*(FileChannel\\.open|ZipFile\\.<init>|RandomAccessFile\\.<init>).*"
                + "|java\\.io\\.(File|Print)\\w*(Stream|Reader|Writer)\\.<init>\\(java\\.(lang\\.String|io\\.File)\\b.*"
                + "|com\\.fasterxml\\..*\\(java\\.io\\.File\\b.*");
    List<JavaCodeUnit> openers =
        SOURCE.stream()
            .flatMap(type -> type.getCodeUnits().stream())
            .filter(
                code ->
                    code.getCallsFromSelf().stream()
                        .anyMatch(call -> opens.matcher(call.getTarget().getFullName()).matches()))
            .toList();
    assertThat(openers).anyMatch(code -> code.getOwner().isEquivalentTo(TextFile.class));
    assertThat(openers)
        .filteredOn(code -> !code.getName().equals("readUnclaimed"))
        .filteredOn(
            code -> !code.getOwner().getName().matches(".*\\.(Recorder|Transcript|TicketFolder).*"))
        .allMatch(
            code ->
                code.getCallsFromSelf().stream()
                    .anyMatch(
                        call ->
                            call.getTargetOwner().isEquivalentTo(FileClaims.class)
                                && call.getName().matches("input|opening")));
  }

  @Test
  void onlyOneMethodCanSayClean() throws IOException {
    assertThat(SOURCE.get(Verdict.class).getField("CLEAN").getAccessesToSelf())
        .extracting(
            access -> access.getOrigin().getFullName().replaceFirst(".*report\\.(.*?)\\(.*", "$1"))
        .containsOnly("Verdict.of", "Verdict.isClean", "Verdict.<clinit>", "Verdict.$values");
    assertThat(SOURCE.stream().flatMap(type -> type.getFields().stream()))
        .filteredOn(field -> field.getName().equals("CLEAN"))
        .hasSize(1);
    assertThat(linesWith("\"clean\"|Verdict\\.valueOf", "src/main/java")).isEmpty();
  }

  /** The exempt classes serve only the command line. A command to be typed may have flags. */
  @Test
  void noMessageThatJavaCanMeetNamesAFlag() throws IOException {
    String[] reached =
        Stream.concat(
                Stream.of(
                        "text",
                        "profile",
                        "frames",
                        "formats/arrays",
                        "formats/rays",
                        "formats/taps",
                        "run",
                        "control",
                        "junit")
                    .map(layer -> "src/main/java/io/fadectl/" + layer),
                Stream.of("../device-drivers/src/main/java"))
            .toArray(String[]::new);
    assertThat(linesWith("\"[^\"]*--[a-z]", reached))
        .filteredOn(
            line -> !line.matches("(Setting|TapsFormat|FigureReader|ReplayCommand)\\.java.*"))
        .allMatch(line -> line.contains("fadectl "));
  }

  @Test
  void onlyTheExtensionNeedsJunit() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.fadectl.junit")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.junit..", "io.fadectl.junit")
        .check(SOURCE);
  }

  /** Whatever is added to this list has to keep working in every later release. */
  @Test
  void thePublicSurfaceIsTheOneThatWasMeant() {
    assertThat(
            SOURCE.stream()
                .filter(
                    type ->
                        type.isTopLevelClass() && type.getModifiers().contains(JavaModifier.PUBLIC))
                .filter(
                    type ->
                        !type.isAnnotatedWith(Internal.class)
                            && !type.getPackage().isAnnotatedWith(Internal.class))
                .filter(type -> !type.getPackageName().equals("io.fadectl.proto"))
                .map(JavaClass::getSimpleName))
        .containsExactlyInAnyOrder(
            "InputException",
            "Internal",
            "NanoClock",
            "Period",
            "Device",
            "DeviceContext",
            "ExportedLevels",
            "Noise",
            "DeviceException",
            "DeviceUri",
            "Driver",
            "DriverContract",
            "FrameRange",
            "ImmediateDevice",
            "Limits",
            "PlaybackDevice",
            "Quantiser",
            "RunSetup",
            "SafeState",
            "TimedDevice",
            "Scenario",
            "Emulation",
            "Links",
            "Outcome",
            "Sweep",
            "FadingTest");
  }

  /** The lines of code that match, each after its file's name. */
  private static List<String> linesWith(String regex, String... folders) throws IOException {
    List<String> found = new ArrayList<>();
    for (String folder : folders) {
      try (Stream<Path> files = Files.walk(Path.of(folder))) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          Files.readAllLines(file).stream()
              .filter(line -> !line.matches("\\s*(/?\\*|//).*"))
              .filter(Pattern.compile(regex).asPredicate())
              .forEach(line -> found.add(file.getFileName() + ": " + line));
        }
      }
    }
    return found;
  }
}
