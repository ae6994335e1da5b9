package io.fadectl;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Optional;

/** Loads code that uses the JDK's incubating Vector API, if this JVM can run it well. */
@Internal
public final class VectorApi {
  private static final String MODULE = "jdk.incubator.vector";

  private VectorApi() {}

  /**
   * An instance of a public class in the type's package. It is empty if the module cannot be had,
   * or the class's constructor throws.
   */
  public static <T> Optional<T> load(Class<T> type, String simpleName) {
    try {
      if (!hasOptimisingCompiler()) {
        return Optional.empty();
      }
      if (ModuleLayer.boot().findModule(MODULE).isEmpty()) {
        // Unlike --add-modules, this prints no warning. The launchers export the package.
        Class.forName("jdk.internal.module.Modules")
            .getMethod("loadModule", String.class)
            .invoke(null, MODULE);
      }
      String name = type.getPackageName() + "." + simpleName;
      return Optional.of(
          Class.forName(name, true, type.getClassLoader())
              .asSubclass(type)
              .getConstructor()
              .newInstance());
    } catch (ReflectiveOperationException | LinkageError | IllegalArgumentException absent) {
      return Optional.empty();
    }
  }

  /** Without HotSpot's C2, vectors are objects on the heap, and some 30 times slower. */
  private static boolean hasOptimisingCompiler() {
    return System.getProperty("java.vm.name", "").contains("Server VM")
        && !System.getProperty("java.vm.info", "").contains("emulated-client")
        && hasVmOption("UseCompiler", "true")
        && hasVmOption("TieredStopAtLevel", "4");
  }

  /** Whether this is HotSpot, and runs with an option at that value. */
  public static boolean hasVmOption(String name, String value) {
    try {
      var vm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return vm != null && vm.getVMOption(name).getValue().equals(value);
    } catch (LinkageError | IllegalArgumentException absent) {
      return false;
    }
  }
}
