package io.sparsefold.data.internal.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.IOSupplier;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;
import org.mozilla.universalchardet.UnicodeBOMInputStream;
import org.mozilla.universalchardet.UniversalDetector;

/** A user's file, folder or pipe, with gzip taken off. Messages about it start with its name. */
public final class Input implements Closeable {
  /** The path that stands for standard input. */
  public static final Path STANDARD = Path.of("-");

  private static final int HEAD = 1 << 13;
  private static final String WESTERN = "WINDOWS-1252";

  /** A pipe can be read once, so its copy serves everyone who names it. */
  private static final Map<Object, Path> PIPES = new ConcurrentHashMap<>();

  private final Path given;
  private final Listener listener;
  private final Set<String> said = new HashSet<>();
  private final Deque<Closeable> held = new ArrayDeque<>();
  private Path path;
  private boolean gzipped;
  private String head = "";

  private @Nullable Charset encoding;

  private Input(Path given, @Nullable Charset encoding, Listener listener) {
    this.encoding = encoding;
    this.given = given;
    this.path = given;
    this.listener = listener;
  }

  /** Looks at the start of a file. The encoding of its text may be null, to find that out. */
  public static Input open(Path path, @Nullable Charset encoding, Listener listener) {
    Input input = new Input(path, encoding, listener);
    return input.isFolder() ? input : input.guard(input::begin);
  }

  private Input begin() throws IOException {
    if (given.equals(STANDARD)) {
      path = PIPES.computeIfAbsent(System.in, pipe -> TempFiles.copy(() -> System.in));
    } else if (!Files.isRegularFile(path)) {
      path = PIPES.computeIfAbsent(given, it -> TempFiles.copy(this::stream));
    }
    gzipped = readHead().startsWith("\u001f\u008b");
    head = readHead();
    if (head.isEmpty()) {
      throw new InputException("it is empty");
    }
    return this;
  }

  private String readHead() throws IOException {
    try (InputStream in = stream()) {
      return new String(in.readNBytes(HEAD), ISO_8859_1);
    }
  }

  /** What messages call it. */
  public String name() {
    return given.equals(STANDARD) ? "standard input" : given.toString();
  }

  /** Whether it is a folder. */
  public boolean isFolder() {
    return !given.equals(STANDARD) && Files.isDirectory(given);
  }

  /** All that lies in a folder, at any depth and through links. */
  public List<Path> members() throws IOException {
    try (Stream<Path> walk = Files.walk(path, FileVisitOption.FOLLOW_LINKS)) {
      return walk.skip(1).toList();
    }
  }

  /** Whether its name, without {@code .gz}, ends in one of these extensions, in any case. */
  public boolean hasExtension(String... extensions) {
    return Stream.of(extensions)
        .anyMatch(name().toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "")::endsWith);
  }

  /** Its first few thousand bytes, one to a character. */
  public String head() {
    return head;
  }

  /** Its bytes from the start. */
  public InputStream stream() throws IOException {
    InputStream in = Files.newInputStream(path);
    try {
      return gzipped ? new GZIPInputStream(in, 1 << 16) : in;
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  /** Its text from the start. Unless the encoding is declared, juniversalchardet finds it. */
  public Reader text() throws IOException {
    encoding = encoding != null ? encoding : detectEncoding();
    return new InputStreamReader(new UnicodeBOMInputStream(stream()), encoding.newDecoder());
  }

  private Charset detectEncoding() throws IOException {
    try (InputStream in = stream()) {
      // The detector would take longer over all than reading does, so it starts where ASCII ends.
      byte[] block = in.readNBytes(HEAD);
      while (block.length > 0 && new String(block, US_ASCII).indexOf('\ufffd') < 0) {
        block = in.readNBytes(HEAD);
      }
      InputStream part = new ByteArrayInputStream(ArrayUtils.addAll(block, in.readNBytes(HEAD)));
      String found = Objects.requireNonNullElse(UniversalDetector.detectCharset(part), WESTERN);
      // A few accents among numbers pass for Greek or Chinese, so only three encodings are
      // believed.
      // Any other fails as UTF-8, and the user is then asked for its name.
      boolean western = found.matches("WINDOWS-125[23]|ISO-8859-7");
      return Charset.forName(western ? WESTERN : found.startsWith("UTF") ? found : "UTF-8");
    }
  }

  /** The first few thousand characters of its text. */
  public String textHead() throws IOException {
    try (Reader in = text()) {
      char[] start = new char[HEAD];
      return new String(start, 0, IOUtils.read(in, start));
    }
  }

  /** Its bytes by position, which are closed with it. */
  public Bytes bytes() throws IOException {
    return hold(gzipped ? new Bytes(this::stream, Files.size(path)) : new Bytes(path));
  }

  /** Closes a resource when it is closed itself. */
  public <T extends Closeable> T hold(T resource) {
    held.push(resource);
    return resource;
  }

  /** A plain file with its bytes, for libraries that need one. */
  public Path file() {
    if (gzipped) {
      Path copy = TempFiles.copy(this::stream);
      hold(() -> Files.deleteIfExists(copy));
      path = copy;
      gzipped = false;
    }
    return path;
  }

  /** Tells the user, once, what was decided about this file. */
  public void notice(String message) {
    if (said.add(message)) {
      listener.notice(name() + ": " + message);
    }
  }

  /**
   * Does work on this file, and turns any failure into a message that names it. The libraries
   * behind the formats meet a damaged file with whatever exception comes first, or by asking for
   * the memory that it claims, so all of those count as the file's fault.
   */
  public <T> T guard(IOSupplier<T> reading) {
    try {
      return reading.get();
    } catch (CancellationException e) {
      throw e;
    } catch (IOException | RuntimeException | OutOfMemoryError | StackOverflowError e) {
      String cause = explain(e);
      throw new InputException(cause.startsWith(name() + ": ") ? cause : name() + ": " + cause, e);
    }
  }

  /** The same for the work of opening it, which closes it on failure. */
  public <T> T orClose(IOSupplier<T> opening) {
    try {
      return guard(opening);
    } catch (InputException e) {
      close();
      throw e;
    }
  }

  private static String explain(Throwable failure) {
    if (failure instanceof UncheckedIOException wrapper && wrapper.getCause() != null) {
      return explain(wrapper.getCause());
    } else if (failure instanceof InputException) {
      return String.valueOf(failure.getMessage());
    } else if (failure instanceof NoSuchFileException) {
      return "there is no such file";
    } else if (failure instanceof AccessDeniedException) {
      return "cannot be read: permission denied";
    } else if (failure instanceof EOFException) {
      return "it is cut short; copy or save it again";
    } else if (failure instanceof CharacterCodingException) {
      return "the encoding of its text is in doubt; name it, as in `encoding=windows-1251` or `encoding=Shift_JIS`";
    } else if (failure instanceof UnsupportedOperationException) {
      return "it uses a feature that is not read (" + failure.getMessage() + "); save it plainly";
    } else if (failure instanceof OutOfMemoryError) {
      return "reading it needs more than the heap holds; if it is whole, raise -Xmx in JAVA_OPTS";
    }
    boolean told =
        failure instanceof IOException
            && Objects.toString(failure.getMessage(), "").matches("[ -~]{1,100}");
    return "it is damaged or cut short%s; copy or save it again"
        .formatted(told ? " (" + failure.getMessage() + ")" : "");
  }

  @Override
  public void close() {
    while (!held.isEmpty()) {
      IOUtils.closeQuietly(held.pop()); // Nothing was written, so nothing can be lost.
    }
  }
}
