package io.sparsefold.core.internal;

import java.lang.annotation.ElementType;
import java.lang.annotation.Target;

/**
 * Marks a member of a public type that is public only so that Sparsefold's other modules can reach
 * it. It may change in any release.
 */
@Target({ElementType.METHOD, ElementType.CONSTRUCTOR})
public @interface Internal {}
