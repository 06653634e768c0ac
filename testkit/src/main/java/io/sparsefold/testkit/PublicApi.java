package io.sparsefold.testkit;

import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The signatures of public types as text, so that a release can be compared with the present code
 * without its jars or its commit.
 */
public final class PublicApi {
  private static final String EXTENSIBLE = "extensible";
  private static final String ABSTRACT = "must implement ";

  private PublicApi() {}

  /** The signatures of the public types outside {@code internal} packages, in these modules. */
  public static Map<String, Set<String>> of(List<Path> modules)
      throws IOException, ClassNotFoundException {
    Map<String, Set<String>> api = new TreeMap<>();
    for (Path module : modules) {
      Path sources = module.resolve("src/main/java");
      try (Stream<Path> files = Files.walk(sources)) {
        for (Path file : files.toList()) {
          String name = sources.relativize(file).toString().replaceAll("[/\\\\]", ".");
          if (name.matches("[\\w.]+\\.java") && !name.contains(".internal.")) {
            collect(load(name.substring(0, name.lastIndexOf('.'))), api);
          }
        }
      }
    }
    return api;
  }

  /** What would break code that was written against the released signatures. */
  public static List<String> breaks(Map<String, Set<String>> released) {
    List<String> breaks = new ArrayList<>();
    released.forEach(
        (name, before) -> {
          try {
            compare(before, signatures(load(name))).forEach(it -> breaks.add(name + ": " + it));
          } catch (ClassNotFoundException e) {
            breaks.add(name + ": lost");
          }
        });
    return breaks;
  }

  /** Signatures that were lost, and abstract methods that a user's subclass would now lack. */
  static List<String> compare(Set<String> before, Set<String> now) {
    Stream<String> lost =
        before.stream().filter(it -> !it.startsWith(ABSTRACT) && !now.contains(it));
    Stream<String> demanded =
        now.stream()
            .filter(it -> before.contains(EXTENSIBLE) && it.startsWith(ABSTRACT))
            .filter(it -> !before.contains(it));
    return Stream.concat(lost.map(it -> "lost " + it), demanded.map(it -> "subclasses now " + it))
        .toList();
  }

  /** A type's kind, supertypes and members, with those inherited from Sparsefold's own types. */
  static Set<String> signatures(Class<?> type) {
    Set<String> lines = new TreeSet<>();
    lines.add(access(type.getModifiers()) + (type.isInterface() ? "interface" : "class"));
    boolean extensible = isExtensible(type);
    if (extensible) {
      lines.add(EXTENSIBLE);
    }
    if (!Modifier.isAbstract(type.getModifiers())) {
      lines.add("concrete");
    }
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      if (isVisible(constructor)) {
        lines.add(access(constructor.getModifiers()) + "new" + parameters(constructor));
      }
    }
    for (Class<?> owner : lineage(type)) {
      boolean ours = owner.getName().startsWith("io.sparsefold.");
      boolean direct =
          owner == type.getSuperclass() || Arrays.asList(type.getInterfaces()).contains(owner);
      if (owner != type && (ours || direct) && Modifier.isPublic(owner.getModifiers())) {
        lines.add("is a " + name(owner));
      }
      if (ours) {
        addMembers(type, owner, extensible, lines);
      }
    }
    return lines;
  }

  private static void addMembers(
      Class<?> type, Class<?> owner, boolean extensible, Set<String> lines) {
    for (Field field : owner.getDeclaredFields()) {
      if (isVisible(field)) {
        lines.add(
            access(field.getModifiers()) + name(field.getGenericType()) + " " + field.getName());
      }
    }
    for (Method method : owner.getDeclaredMethods()) {
      boolean inherited = owner == type || !Modifier.isStatic(method.getModifiers());
      if (isVisible(method) && (inherited || !owner.isInterface())) {
        String call = method.getName() + parameters(method);
        lines.add(access(method.getModifiers()) + name(method.getGenericReturnType()) + " " + call);
        if (extensible && Modifier.isAbstract(method.getModifiers())) {
          lines.add(ABSTRACT + call);
        }
      }
    }
  }

  private static void collect(Class<?> type, Map<String, Set<String>> api) {
    if (Modifier.isPublic(type.getModifiers()) || Modifier.isProtected(type.getModifiers())) {
      api.put(type.getName(), signatures(type));
      Arrays.stream(type.getDeclaredClasses()).forEach(nested -> collect(nested, api));
    }
  }

  private static Set<Class<?>> lineage(Class<?> type) {
    Set<Class<?>> types = new LinkedHashSet<>(List.of(type));
    Stream.concat(Stream.ofNullable(type.getSuperclass()), Arrays.stream(type.getInterfaces()))
        .forEach(parent -> types.addAll(lineage(parent)));
    return types;
  }

  private static boolean isExtensible(Class<?> type) {
    return !Modifier.isFinal(type.getModifiers())
        && !type.isSealed()
        && (type.isInterface()
            || Arrays.stream(type.getDeclaredConstructors()).anyMatch(PublicApi::isVisible));
  }

  private static boolean isVisible(Member member) {
    return !member.isSynthetic()
        && (member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0;
  }

  private static String access(int modifiers) {
    String words =
        Modifier.toString(modifiers & (Modifier.PUBLIC | Modifier.PROTECTED | Modifier.STATIC));
    return words.isEmpty() ? "" : words + " ";
  }

  /** The parameters, and the checked exceptions, which callers must catch. */
  private static String parameters(Executable code) {
    String thrown =
        Arrays.stream(code.getExceptionTypes())
            .filter(type -> !RuntimeException.class.isAssignableFrom(type))
            .map(type -> " throws " + name(type))
            .collect(Collectors.joining());
    return Arrays.stream(code.getGenericParameterTypes())
            .map(PublicApi::name)
            .collect(Collectors.joining(", ", "(", code.isVarArgs() ? "...)" : ")"))
        + thrown;
  }

  private static String name(Type type) {
    return type.getTypeName().replace("java.lang.", "").replace("io.sparsefold.", "");
  }

  private static Class<?> load(String name) throws ClassNotFoundException {
    return Class.forName(name, false, PublicApi.class.getClassLoader());
  }
}
