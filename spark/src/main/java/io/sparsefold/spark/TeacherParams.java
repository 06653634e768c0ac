package io.sparsefold.spark;

import io.sparsefold.core.internal.Require;
import io.sparsefold.teacher.Teacher;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Set;
import org.apache.spark.ml.param.Param;

/** Passes each of the estimator's parameters to its namesake in {@link Teacher.Builder}. */
final class TeacherParams {
  /** The parameters that are not the teacher's. */
  private static final Set<String> SPARK_ONLY =
      Set.of("inputCol", "outputCol", "keepRows", "maxIter");

  private TeacherParams() {}

  /** The teacher of an estimator. It checks the parameters' values. */
  static Teacher teacher(SparseCoder coder) {
    Teacher.Builder builder = Teacher.builder();
    for (Param<?> param : coder.params()) {
      if (coder.isDefined(param) && !SPARK_ONLY.contains(param.name())) {
        set(builder, param.name(), coder.getOrDefault(param));
      }
    }
    return builder.build();
  }

  private static void set(Teacher.Builder builder, String name, Object value) {
    Method setter =
        Arrays.stream(Teacher.Builder.class.getMethods())
            .filter(method -> method.getName().equals(name) && method.getParameterCount() == 1)
            .findAny()
            .orElseThrow(() -> new IllegalStateException("the teacher has no setting " + name));
    Object[] constants = setter.getParameterTypes()[0].getEnumConstants();
    Object argument =
        constants == null
            ? value
            : Require.oneOf(name, (String) value, ((Enum<?>) constants[0]).getDeclaringClass());
    try {
      setter.invoke(builder, argument);
    } catch (InvocationTargetException e) {
      throw e.getCause() instanceof RuntimeException refusal
          ? refusal
          : new IllegalStateException(e);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }
}
