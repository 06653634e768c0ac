package io.sparsefold.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.Properties;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

class RealDataExtensionTest {
  private static final Properties BEFORE = (Properties) System.getProperties().clone();

  @AfterAll
  static void restoreProperties() {
    System.setProperties(BEFORE);
  }

  @Nested
  class WithData {
    private static boolean ran;

    @BeforeAll
    static void provide() {
      System.setProperty(RealDataExtension.PROPERTY, "somewhere");
    }

    @AfterAll
    static void theMarkedTestRanAndLeftNoAccessBehind() {
      assertThat(ran).isTrue();
      assertThatThrownBy(() -> Shared.path("data")).hasMessageContaining("@RealData");
    }

    @Test
    @RealData
    void aMarkedTestSeesIt() {
      assertThat(Shared.path("data")).isEqualTo(Path.of("somewhere", "data"));
      ran = true;
    }

    @Test
    void anUnmarkedTestIsRefused() {
      assertThatThrownBy(() -> Shared.path("data")).hasMessageContaining("@RealData");
    }
  }

  @Nested
  class WithoutData {
    @BeforeAll
    static void withhold() {
      System.setProperty(RealDataExtension.PROPERTY, "");
    }

    @Test
    @RealData
    void aMarkedTestIsSkipped() {
      throw new AssertionError("ran without real data");
    }

    @Test
    void anUnmarkedTestIsRefusedAlike() {
      assertThatThrownBy(() -> Shared.path("data")).hasMessageContaining("@RealData");
    }
  }
}
