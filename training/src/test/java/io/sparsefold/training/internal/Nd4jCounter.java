package io.sparsefold.training.internal;

import java.util.ArrayList;
import java.util.List;
import net.bytebuddy.agent.ByteBuddyAgent;
import net.bytebuddy.agent.builder.AgentBuilder;
import net.bytebuddy.asm.Advice;
import net.bytebuddy.matcher.ElementMatchers;
import org.nd4j.linalg.api.buffer.DataBuffer;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ops.CustomOp;
import org.nd4j.linalg.api.ops.Op;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Counts one thread's calls into ND4J's backend, and its accesses to arrays' values from the heap.
 */
public final class Nd4jCounter implements AutoCloseable {
  private static volatile Nd4jCounter current;

  public final List<String> operations = new ArrayList<>();
  final List<String> transfers = new ArrayList<>();

  private final Thread thread = Thread.currentThread();
  private int depth;

  static {
    Nd4j.getBackend();
    new AgentBuilder.Default()
        .disableClassFormatChanges()
        .with(AgentBuilder.RedefinitionStrategy.RETRANSFORMATION)
        .type(
            ElementMatchers.nameMatches(
                "org.nd4j..*(NativeOpExecutioner|CpuNDArrayFactory|BaseLevel[123])"))
        .transform(
            (type, description, loader, module, domain) ->
                type.visit(
                    Advice.to(Operation.class)
                        .on(
                            ElementMatchers.nameMatches(
                                "exec|execAndReturn|pullRows|concat|gemm|gemv|axpy|dot|scal|nrm2"))))
        .type(ElementMatchers.nameMatches("org.nd4j..*[.](BaseDataBuffer|BaseCpuDataBuffer)"))
        .transform(
            (type, description, loader, module, domain) ->
                type.visit(
                    Advice.to(Transfer.class)
                        .on(
                            ElementMatchers.isMethod()
                                .and(ElementMatchers.not(ElementMatchers.isStatic()))
                                .and(
                                    ElementMatchers.nameMatches(
                                        "(get|as)(Double|Float|Int|Long|Number|Nio|Bytes).*|put.*|setData|assign")))))
        .type(ElementMatchers.nameMatches("org.nd4j..*[.]DefaultDataBufferFactory"))
        .transform(
            (type, description, loader, module, domain) ->
                type.visit(Advice.to(Upload.class).on(ElementMatchers.nameStartsWith("create"))))
        .installOn(ByteBuddyAgent.install());
  }

  /** Starts to count. */
  public Nd4jCounter() {
    current = this;
  }

  @Override
  public void close() {
    current = null;
  }

  /** Notes a call into the backend, unless another made it. */
  public static void enter(String method, Object[] arguments) {
    Nd4jCounter counter = mine();
    if (counter != null && counter.depth++ == 0) {
      counter.operations.add(
          arguments[0] instanceof CustomOp custom
              ? custom.opName()
              : arguments[0] instanceof Op op ? op.opName() : method);
    }
  }

  /** Notes the end of such a call. */
  public static void exit() {
    Nd4jCounter counter = mine();
    if (counter != null) {
      counter.depth--;
    }
  }

  /** Notes a transfer. Shapes are arrays of longs, which the heap holds anyway. */
  public static void transfer(String method, Object data) {
    Nd4jCounter counter = mine();
    boolean values =
        data instanceof DataBuffer buffer
            ? buffer.dataType() != DataType.INT64
            : data instanceof float[] || data instanceof double[] || data instanceof int[];
    if (counter != null && values) {
      counter.transfers.add(method);
    }
  }

  private static Nd4jCounter mine() {
    Nd4jCounter counter = current;
    return counter != null && counter.thread.equals(Thread.currentThread()) ? counter : null;
  }

  static final class Operation {
    private Operation() {}

    @Advice.OnMethodEnter
    static void before(
        @Advice.Origin("#m") String method, @Advice.AllArguments Object[] arguments) {
      enter(method, arguments);
    }

    @Advice.OnMethodExit(onThrowable = Throwable.class)
    static void after() {
      exit();
    }
  }

  static final class Transfer {
    private Transfer() {}

    @Advice.OnMethodEnter
    static void before(@Advice.Origin("#m") String method, @Advice.This Object buffer) {
      transfer(method, buffer);
    }
  }

  static final class Upload {
    private Upload() {}

    @Advice.OnMethodEnter
    static void before(
        @Advice.Origin("#m") String method, @Advice.AllArguments Object[] arguments) {
      for (Object argument : arguments) {
        if (!(argument instanceof DataBuffer)) { // That would be a view.
          transfer(method, argument);
        }
      }
    }
  }
}
