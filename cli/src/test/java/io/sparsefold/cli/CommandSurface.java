package io.sparsefold.cli;

import com.google.gson.JsonElement;
import com.google.gson.JsonPrimitive;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.testkit.Synthetic;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/** What scripts rely on in the command line, as the lines of a release's baselines. */
final class CommandSurface {
  private CommandSurface() {}

  /** Each command's option names, with whether they take a value. */
  static Map<String, Set<String>> options() {
    PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
    CommandLine parser = new Main(new Terminal(nowhere, nowhere, false), () -> false).parser();
    Map<String, Set<String>> commands = new TreeMap<>(Map.of("sparsefold", options(parser)));
    parser.getSubcommands().forEach((name, command) -> commands.put(name, options(command)));
    return commands;
  }

  private static Set<String> options(CommandLine command) {
    Set<String> lines = new TreeSet<>();
    for (OptionSpec option : command.getCommandSpec().options()) {
      for (String name : option.names()) {
        if (option.arity().min() == 0) {
          lines.add(name);
        }
        if (option.arity().max() > 0) {
          lines.add(name + " VALUE");
        }
        if (option.negatable()) {
          lines.add(command.getNegatableOptionTransformer().makeNegative(name, option.command()));
        }
      }
    }
    return lines;
  }

  /** Runs a command with {@code --json}, and gives each field's path, and its type unless null. */
  static Set<String> jsonFields(String command, Path folder) {
    Set<String> fields = new TreeSet<>();
    addFields("", Cli.json(words(command, folder)), fields);
    return fields;
  }

  private static void addFields(String path, JsonElement value, Set<String> fields) {
    if (value.isJsonObject() && !value.getAsJsonObject().isEmpty()) {
      value.getAsJsonObject().asMap().forEach((key, it) -> addFields(path + "." + key, it, fields));
    } else if (value.isJsonArray() && !value.getAsJsonArray().isEmpty()) {
      value.getAsJsonArray().forEach(item -> addFields(path + "[]", item, fields));
    } else if (value instanceof JsonPrimitive it) {
      fields.add(path + (it.isNumber() ? " number" : it.isBoolean() ? " boolean" : " string"));
    } else {
      fields.add(path);
    }
  }

  /** The released fields that a command no longer prints. One that was empty may now be filled. */
  static List<String> lostFields(String command, Set<String> released, Path folder) {
    Set<String> now = jsonFields(command, folder);
    return released.stream()
        .filter(
            field ->
                Stream.of(" ", ".", "[")
                    .noneMatch(next -> now.stream().anyMatch(it -> it.startsWith(field + next))))
        .filter(field -> !now.contains(field))
        .toList();
  }

  /** A command's arguments, in which {@code ./} stands for the folder. */
  static Object[] words(String command, Path folder) {
    return Arrays.stream(command.split(" "))
        .map(word -> word.startsWith("./") ? folder.resolve(word.substring(2)) : word)
        .toArray();
  }

  /** Writes the folders that some commands read: striped images, and a tiny gesture data set. */
  static void writeFolders(Path folder) throws IOException {
    Random random = new Random(1);
    for (int i = 0; i < 8; i++) {
      BufferedImage image = new BufferedImage(32, 32, BufferedImage.TYPE_BYTE_GRAY);
      for (int at = 0; at < 32 * 32; at++) {
        int across = i % 2 == 0 ? at / 32 : at % 32;
        int gray = (across / 3 % 2) * 150 + random.nextInt(60);
        image.getRaster().setSample(at % 32, at / 32, 0, gray);
      }
      Path label = Files.createDirectories(folder.resolve("images/class" + i % 2));
      ImageIO.write(image, "png", label.resolve(i + ".png").toFile());
    }
    DenseMatrix rows = Synthetic.clustered(20, 4, 2, 0.05, 1);
    StringBuilder table = new StringBuilder("1,2,3,4,Phase\n");
    for (int i = 0; i < rows.rows(); i++) {
      for (float value : rows.row(i)) {
        table.append(value).append(',');
      }
      table.append(i % 2 == 0 ? "D\n" : "P\n");
    }
    Path gestures = Files.createDirectories(folder.resolve("sets/gesture-phase"));
    for (String name : List.of("a1", "a2", "a3", "b1", "b3", "c1", "c3")) {
      Files.writeString(gestures.resolve(name + "_va3.csv"), table);
    }
  }
}
