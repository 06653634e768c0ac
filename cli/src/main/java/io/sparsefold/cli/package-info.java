/**
 * The command line. A command parses its options, calls one workflow, and gives a result to print.
 */
@NullMarked
package io.sparsefold.cli;

import org.jspecify.annotations.NullMarked;
