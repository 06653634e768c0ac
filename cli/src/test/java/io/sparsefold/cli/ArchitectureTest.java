package io.sparsefold.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.ArchConfiguration;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.sparsefold.core.internal.Internal;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The rules of who may use whom, checked on the compiled classes. */
class ArchitectureTest {
  /** What each module may use, beside the JDK and whatever those modules may use. */
  private static final Map<String, List<String>> USES =
      Map.ofEntries(
          Map.entry("simd", List.of()),
          Map.entry("core", List.of("simd")),
          Map.entry("models", List.of("core")),
          Map.entry("data", List.of("core")),
          Map.entry("teacher", List.of("models")),
          Map.entry("encoder", List.of("teacher")),
          Map.entry("opencl", List.of("models")),
          Map.entry("training", List.of("encoder", "opencl")),
          Map.entry("clustering", List.of("teacher")),
          Map.entry("images", List.of("teacher", "data")),
          Map.entry("eval", List.of("clustering")),
          Map.entry("workflows", List.of("data", "training", "eval", "images")),
          Map.entry("reproduce", List.of("workflows")),
          Map.entry("cli", List.of("reproduce")));

  private static JavaClasses product;

  @BeforeAll
  static void importClasses() {
    ArchConfiguration.get().setResolveMissingDependenciesFromClassPath(false);
    product =
        new ClassFileImporter()
            .importPaths(
                USES.keySet().stream()
                    .map(module -> Path.of("..", module, "target", "classes"))
                    .toList());
  }

  @Test
  void dependenciesPointOneWay() {
    for (String module : USES.keySet()) {
      Set<String> allowed = reach(module);
      noClasses()
          .that()
          .resideInAPackage("io.sparsefold." + module + "..")
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(
              packages(USES.keySet().stream().filter(m -> !allowed.contains(m)), ".."))
          .check(product);
    }
  }

  @Test
  void theCommandLineUsesOnlyThePublicApi() {
    noClasses()
        .that()
        .resideInAPackage("io.sparsefold.cli..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.sparsefold..internal..")
        .check(product);
  }

  @Test
  void noTwoClassesShareAName() {
    assertThat(
            product.stream()
                .filter(JavaClass::isTopLevelClass)
                .map(JavaClass::getSimpleName)
                .filter(name -> !name.equals("package-info")))
        .doesNotHaveDuplicates();
  }

  @Test
  void onlyTheCommandLineSpellsOptions() throws IOException {
    Pattern option = Pattern.compile("\"[^\"\\n]*(?<![\\w-])--(?!add-modules)[a-z]{2}[^\"\\n]*\"");
    for (String module : USES.keySet()) {
      try (Stream<Path> files = Files.walk(Path.of("..", module, "src", "main", "java"))) {
        for (Path file :
            files.filter(it -> !module.equals("cli") && Files.isRegularFile(it)).toList()) {
          assertThat(option.matcher(Files.readString(file)).results().map(MatchResult::group))
              .as("%s", file)
              .isEmpty();
        }
      }
    }
  }

  @Test
  void librariesStayWhereTheyBelong() {
    confine("jdk.incubator..", "simd");
    confine("org.deeplearning4j..", "encoder", "training");
    confine("org.nd4j.linalg.factory..", "encoder", "training");
    confine("org.datavec..", "data", "workflows");
    confine("org.jocl..", "opencl");
    confine("picocli..", "cli");
  }

  @Test
  void theRuntimeNeedsOnlyAJsonParser() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(reach("models").stream(), ".."))
        .should()
        .dependOnClassesThat()
        .resideOutsideOfPackages(
            "",
            "io.sparsefold..",
            "java..",
            "jdk.incubator.vector",
            "com.sun.management",
            "org.jspecify..",
            "com.grack.nanojson")
        .check(product);
  }

  /** Without hardware FMA, the JDK computes it with BigDecimal. */
  @Test
  void onlyTheKernelsUseFusedMultiplyAdd() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.sparsefold.simd..")
        .should()
        .callMethod(Math.class, "fma", float.class, float.class, float.class)
        .orShould()
        .callMethod(Math.class, "fma", double.class, double.class, double.class)
        .check(product);
  }

  @Test
  void nothingIsReadByJavaDeserialization() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .areAssignableTo(ObjectInputStream.class)
        .check(product);
  }

  @Test
  void everyPackageIsNullMarked() {
    assertThat(product.stream().map(JavaClass::getPackage).distinct())
        .allMatch(it -> it.isAnnotatedWith(NullMarked.class));
  }

  @Test
  void noInternalTypeLeaksThroughAPublicSignature() {
    List<JavaClass> api = product.stream().filter(ArchitectureTest::isPromised).toList();
    List<String> leaks = new ArrayList<>();
    for (JavaClass type : api) {
      Set<JavaClass> parents = new HashSet<>();
      type.getSuperclass().ifPresent(parent -> parents.addAll(parent.getAllInvolvedRawTypes()));
      type.getInterfaces().forEach(parent -> parents.addAll(parent.getAllInvolvedRawTypes()));
      if (parents.stream().anyMatch(ArchitectureTest::isInternal)) {
        leaks.add(type.getName());
      }
      for (JavaMember member : type.getMembers()) {
        if (isVisible(member.getModifiers())
            && !member.isAnnotatedWith(Internal.class)
            && types(member).anyMatch(ArchitectureTest::isInternal)) {
          leaks.add(member.getFullName());
        }
      }
    }
    assertThat(api).extracting(JavaClass::getSimpleName).contains("Model", "Teacher", "Sparsefold");
    assertThat(leaks).isEmpty();
  }

  @Test
  void everyModuleHasItsPackageAsItsName() throws IOException {
    for (String module : USES.keySet()) {
      assertThat(Files.readString(Path.of("..", module, "pom.xml")))
          .contains("<module.name>io.sparsefold." + module + "</module.name>");
    }
  }

  private static Stream<JavaClass> types(JavaMember member) {
    Stream<JavaClass> thrown =
        member instanceof JavaCodeUnit code ? code.getExceptionTypes().stream() : Stream.empty();
    return Stream.concat(member.getAllInvolvedRawTypes().stream(), thrown);
  }

  private static boolean isPromised(JavaClass type) {
    return !isInternal(type)
        && isVisible(type.getModifiers())
        && type.getEnclosingClass().map(ArchitectureTest::isPromised).orElse(true);
  }

  private static boolean isVisible(Set<JavaModifier> modifiers) {
    return modifiers.contains(JavaModifier.PUBLIC) || modifiers.contains(JavaModifier.PROTECTED);
  }

  private static boolean isInternal(JavaClass type) {
    return type.getPackageName().matches("io\\.sparsefold\\..*\\binternal\\b.*");
  }

  private static void confine(String library, String... modules) {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages(Stream.of(modules), ".."))
        .should()
        .dependOnClassesThat()
        .resideInAPackage(library)
        .check(product);
  }

  private static Set<String> reach(String module) {
    Set<String> reached = new HashSet<>(Set.of(module));
    USES.get(module).forEach(used -> reached.addAll(reach(used)));
    return reached;
  }

  private static String[] packages(Stream<String> modules, String suffix) {
    return modules.map(module -> "io.sparsefold." + module + suffix).toArray(String[]::new);
  }
}
