package io.sparsefold.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Each nested type stands for a later version of {@link Released}. */
public class PublicApiTest {
  public interface Released {
    List<String> names();
  }

  public interface WithDefaults {
    default List<String> names() {
      return List.of();
    }

    default void more() {}
  }

  public interface Inheriting extends Released {}

  public interface Demanding extends Released {
    void more();
  }

  public interface Retyped {
    List<Integer> names();
  }

  public interface Throwing {
    List<String> names() throws IOException;
  }

  public static final class Closed {
    List<String> names() {
      return List.of();
    }
  }

  @Test
  void additionsThatBreakNobodyPass() {
    assertThat(breaks(WithDefaults.class)).isEmpty();
    assertThat(breaks(Inheriting.class)).isEmpty();
  }

  @Test
  void aNewAbstractMethodBreaksImplementers() {
    assertThat(breaks(Demanding.class)).containsExactly("subclasses now must implement more()");
  }

  @Test
  void aChangedOrHiddenMethodIsLost() {
    for (Class<?> later : List.of(Retyped.class, Throwing.class, Closed.class)) {
      assertThat(breaks(later)).contains("lost public java.util.List<String> names()");
    }
    assertThat(breaks(Closed.class)).contains("lost extensible", "lost public static interface");
  }

  @Test
  void aRemovedTypeIsLost() {
    assertThat(PublicApi.breaks(Map.of("io.sparsefold.Gone", Set.of())))
        .containsExactly("io.sparsefold.Gone: lost");
  }

  private static List<String> breaks(Class<?> later) {
    return PublicApi.compare(PublicApi.signatures(Released.class), PublicApi.signatures(later));
  }
}
