package io.sparsefold.data.internal.tables;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import io.sparsefold.data.internal.read.FormulaEscape;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The cells of a line, in one array. Most are numbers, which are parsed without making a string.
 */
final class LineCells extends TableRecord.Cells {
  private final boolean tidies;
  private char[] text;
  private int[] ends;
  private int size;

  /** Starts with room for a line like the one before. Tidy cells have no padding or escape. */
  LineCells(@Nullable LineCells before, boolean tidies) {
    this.tidies = tidies;
    text = new char[before == null ? 0 : before.ends[before.size] + before.size + 16];
    ends = new int[before == null ? 2 : before.size + 2];
  }

  void add(char[] from, int start, int count) {
    int at = ends[size];
    text = at + count > text.length ? Arrays.copyOf(text, 2 * (at + count)) : text;
    ends = size + 2 > ends.length ? Arrays.copyOf(ends, 2 * ends.length) : ends;
    System.arraycopy(from, start, text, at, count);
    ends[++size] = at + count;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public String get(int index) {
    String cell =
        new String(text, ends[Objects.checkIndex(index, size)], ends[index + 1] - ends[index]);
    return tidies ? FormulaEscape.remove(cell.replace('\u00a0', ' ').strip()) : cell;
  }

  @Override
  public double number(int index) {
    int count = ends[index + 1] - ends[index];
    try {
      return count > 0 && text[ends[index + 1] - 1] <= '9' && text[ends[index + 1] - 1] >= '0'
          ? JavaDoubleParser.parseDouble(text, ends[index], count)
          : CellType.number(get(index));
    } catch (NumberFormatException e) {
      return CellType.number(get(index));
    }
  }
}
