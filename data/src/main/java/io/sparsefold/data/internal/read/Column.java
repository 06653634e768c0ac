package io.sparsefold.data.internal.read;

/**
 * A column of a table.
 *
 * @param name as the header has it, or empty
 * @param index its place, from 0; or −1 for an ignored column that the table does not have
 */
public record Column(String name, int index, Kind kind) {
  /** What it holds. */
  public enum Kind {
    NUMBER,
    /** A list of numbers in each row. */
    LIST,
    TEXT,
    /** The row names that pandas and R write first. */
    INDEX,
    EMPTY
  }

  /** Whether the table has it. */
  public boolean isPresent() {
    return index >= 0;
  }

  /** Whether it holds words, or the names of the rows. */
  public boolean isText() {
    return kind == Kind.TEXT || kind == Kind.INDEX;
  }

  /** Whether it has neither a name nor a value. */
  public boolean isSpacer() {
    return kind == Kind.EMPTY && name.isEmpty();
  }

  /** Its name or, if it has none, its number: what picks it on the command line. */
  public String key() {
    return name.isEmpty() ? String.valueOf(index + 1) : name;
  }

  /** Such as "column 3 (depth)". */
  public String place() {
    return "column " + (index + 1) + (name.isEmpty() ? "" : " (" + name + ")");
  }
}
