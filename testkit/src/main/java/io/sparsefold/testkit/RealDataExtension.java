package io.sparsefold.testkit;

import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Skips tests marked {@link RealData} where there is no real data, and hides that data from all
 * other tests. So a suite that passes with the data passes without it.
 *
 * <p>Maven removes {@code SPARSEFOLD_SHARED} from the tests' environment and passes it as a system
 * property. The variable itself is read for the sake of other runners, such as an IDE's.
 */
final class RealDataExtension
    implements ExecutionCondition,
        BeforeAllCallback,
        BeforeEachCallback,
        AfterEachCallback,
        AfterAllCallback {
  static final String PROPERTY = "sparsefold.shared";

  /** How many marked classes and tests are running. */
  private static final AtomicInteger RUNNING = new AtomicInteger();

  /** The folder of real data, for a marked test. */
  static Path folder() {
    if (RUNNING.get() == 0) {
      throw new IllegalStateException("a test that reads real data must be marked @RealData");
    }
    return Path.of(location());
  }

  private static String location() {
    return System.getProperty(
        PROPERTY, Objects.requireNonNullElse(System.getenv("SPARSEFOLD_SHARED"), ""));
  }

  @Override
  public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
    return location().isEmpty()
        ? ConditionEvaluationResult.disabled("needs real data: set SPARSEFOLD_SHARED")
        : ConditionEvaluationResult.enabled("there is real data");
  }

  @Override
  public void beforeAll(ExtensionContext context) {
    RUNNING.incrementAndGet();
  }

  @Override
  public void beforeEach(ExtensionContext context) {
    RUNNING.incrementAndGet();
  }

  @Override
  public void afterEach(ExtensionContext context) {
    RUNNING.decrementAndGet();
  }

  @Override
  public void afterAll(ExtensionContext context) {
    RUNNING.decrementAndGet();
  }
}
