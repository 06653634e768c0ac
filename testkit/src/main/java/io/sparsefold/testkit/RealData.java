package io.sparsefold.testkit;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.condition.EnabledIf;

/**
 * Marks a test, or a class of tests, that reads real data through {@link Shared}. It is skipped
 * where there is none.
 */
@Target({ElementType.TYPE, ElementType.METHOD})
@Retention(RetentionPolicy.RUNTIME)
@EnabledIf(
    value = "io.sparsefold.testkit.Shared#isPresent",
    disabledReason = "needs real data: set SPARSEFOLD_SHARED")
public @interface RealData {}
