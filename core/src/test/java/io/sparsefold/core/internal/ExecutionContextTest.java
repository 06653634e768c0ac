package io.sparsefold.core.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import java.util.Arrays;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class ExecutionContextTest {
  @Property(seed = "1", tries = 200)
  void everyIndexIsDoneOnce(
      @ForAll @IntRange(max = 500) int count,
      @ForAll @IntRange(min = 1, max = 70) int size,
      @ForAll @IntRange(min = 1, max = 8) int threads) {
    int[] visits = new int[count];
    new ExecutionContext(threads, Listener.SILENT)
        .blocks(
            count,
            size,
            (from, to) -> {
              for (int i = from; i < to; i++) {
                visits[i]++;
              }
            });
    assertThat(Arrays.stream(visits).allMatch(visit -> visit == 1)).isTrue();
  }

  @Property(seed = "2", tries = 50)
  void aFailureOnAnyThreadReachesTheCallerAsItIs(@ForAll @IntRange(max = 99) int failing) {
    assertThatThrownBy(
            () ->
                new ExecutionContext(4, Listener.SILENT)
                    .blocks(
                        100, 1, (from, to) -> Require.that(from != failing, "x", "other", from)))
        .isInstanceOf(InputException.class)
        .hasMessage("x must be other, but was " + failing);
  }
}
