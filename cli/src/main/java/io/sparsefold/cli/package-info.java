/**
 * The command line. A command parses its options, calls the public API, and gives a result to
 * print.
 */
@NullMarked
package io.sparsefold.cli;

import org.jspecify.annotations.NullMarked;
