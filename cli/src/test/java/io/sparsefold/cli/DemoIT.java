package io.sparsefold.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** The demo at its full size, which is too slow for {@link CompatibilityTest}. */
class DemoIT {
  @TestFactory
  List<DynamicTest> jsonFieldsRemain(@TempDir Path folder) throws IOException {
    return CompatibilityTest.jsonChecks(folder, command -> command.startsWith("demo"));
  }
}
