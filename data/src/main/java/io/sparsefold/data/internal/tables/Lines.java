package io.sparsefold.data.internal.tables;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Input;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The lines of a text file as runs of bytes, so that numbers can be read without making strings.
 * Lines end in LF, CRLF or a bare CR. UTF-16 is turned into UTF-8, and a byte-order mark dropped.
 */
final class Lines implements Closeable {
  /** The longest line, in bytes. */
  static final int MAX_BYTES = 32 << 20;

  private final InputStream in;
  private byte[] buffer = new byte[1 << 16];
  private int filled;
  private int start;
  private int end;
  private int next;
  private long number;
  private long ended;

  Lines(Input input) throws IOException {
    Charset wide = wideCharset(input.head());
    in =
        wide == null
            ? input.stream()
            : ReaderInputStream.builder()
                .setReader(new InputStreamReader(input.stream(), wide))
                .setCharset(UTF_8)
                .get();
    filled = in.readNBytes(buffer, 0, 3);
    next = buffer[0] == (byte) 0xef && buffer[1] == (byte) 0xbb && buffer[2] == (byte) 0xbf ? 3 : 0;
  }

  /** The kind of UTF-16 that a file's start shows, by its mark or by its zero bytes. */
  static @Nullable Charset wideCharset(String head) {
    if (head.startsWith("\u00ff\u00fe") || head.matches("(?s)([^\0]\0){2}.*")) {
      return UTF_16LE;
    }
    return head.startsWith("\u00fe\u00ff") || head.matches("(?s)(\0[^\0]){2}.*") ? UTF_16BE : null;
  }

  /** Text in UTF-8 or, where it is not that, in the code page of western Windows. */
  static String text(byte[] bytes, int from, int to) {
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes, from, to - from)).toString();
    } catch (CharacterCodingException e) {
      return new String(bytes, from, to - from, Charset.forName("windows-1252"));
    }
  }

  /** Moves to the next line, if there is one. */
  boolean next() throws IOException {
    start = next;
    number = ended + 1;
    return extend();
  }

  /** Adds the next line to this one, for a quoted cell with a line break. */
  boolean extend() throws IOException {
    int length = next - start;
    int before = length;
    while (true) {
      length = lineEnd(start + length) - start;
      // The byte after a CR must be seen too: it may be the LF that belongs to it.
      if (start + length + 1 < filled || !fill()) {
        break;
      }
    }
    if (start + before == filled) {
      return false;
    }
    end = start + length;
    boolean both = end + 1 < filled && buffer[end] == '\r' && buffer[end + 1] == '\n';
    next = Math.min(filled, end + (both ? 2 : 1));
    ended++;
    return true;
  }

  private int lineEnd(int from) {
    byte[] bytes = buffer;
    for (int at = from; at < filled; at++) {
      while (at + 8 < filled && !SwarBytes.endsLine(SwarBytes.at(bytes, at))) {
        at += 8;
      }
      if (bytes[at] == '\n' || bytes[at] == '\r') {
        return at;
      }
    }
    return filled;
  }

  private boolean fill() throws IOException {
    if (start > 0) {
      System.arraycopy(buffer, start, buffer, 0, filled - start);
      filled -= start;
      end -= start;
      next -= start;
      start = 0;
    }
    if (filled == buffer.length) {
      if (filled >= MAX_BYTES) {
        throw new InputException(
            "line %d is longer than the limit of %d MB; close its quotes, or save the data as npy"
                .formatted(number, MAX_BYTES >> 20));
      }
      buffer = Arrays.copyOf(buffer, 2 * filled);
    }
    int count = in.read(buffer, filled, buffer.length - filled);
    filled += Math.max(0, count);
    return count >= 0;
  }

  /** Holds the line from {@link #start} to {@link #end}, until the next move. */
  byte[] bytes() {
    return buffer;
  }

  int start() {
    return start;
  }

  int end() {
    return end;
  }

  /** The first position from the given one that holds no space or tab, or the line's end. */
  int skipBlanks(int from) {
    int at = from;
    while (at < end && (buffer[at] == ' ' || buffer[at] == '\t')) {
      at++;
    }
    return at;
  }

  /** Where the line starts in the file, from 1. */
  long number() {
    return number;
  }

  String text() {
    return text(buffer, start, end);
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
