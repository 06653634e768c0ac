package com.example;

import io.sparsefold.core.InputException;
import io.sparsefold.core.SparseVector;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.Model;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.StringJoiner;

/** Loads a model, and prints the code of each line of numbers as {@code atom:value} pairs. */
public final class Encode {
  private Encode() {}

  /** Takes a model, and a file of comma-separated numbers without a header. */
  public static void main(String[] arguments) throws IOException {
    if (arguments.length != 2) {
      System.err.println("usage: java -jar encode.jar MODEL.sfm ROWS.csv");
      System.exit(2);
    }
    try (BufferedReader lines = Files.newBufferedReader(Path.of(arguments[1]))) {
      Encoder encoder = Model.load(Path.of(arguments[0])).encoder();
      lines.lines().forEach(line -> System.out.println(pairs(encoder.encode(parse(line)))));
    } catch (InputException | NumberFormatException e) {
      System.err.println(e.getMessage());
      System.exit(2);
    }
  }

  private static float[] parse(String line) {
    String[] cells = line.split(",", -1);
    float[] row = new float[cells.length];
    for (int i = 0; i < row.length; i++) {
      row[i] = Float.parseFloat(cells[i]);
    }
    return row;
  }

  private static String pairs(SparseVector code) {
    StringJoiner pairs = new StringJoiner(" ");
    for (int i = 0; i < code.nonzeros(); i++) {
      pairs.add(code.indices()[i] + ":" + code.values()[i]);
    }
    return pairs.toString();
  }
}
