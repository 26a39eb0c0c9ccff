package oracle;

import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import oracle.Answer.Verdict;

/** Answers each request on standard input with a reply on standard output. */
public final class Server {
  // These are processor time, so that a busy machine does not change an answer.
  private static final long COMPILE_SECONDS = 120;
  private static final long CONVERT_SECONDS = 4;
  private static final long INPUT_BYTES_PER_SECOND = 20_000;

  private static final int KEPT_SCHEMAS = 16;
  private static final long STACK_BYTES = 64 << 20;

  private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();
  private final Map<Request.Schema, Compiled> schemas = new LinkedHashMap<>(16, 0.75f, true);
  private final File scratch;
  private ExecutorService executor = newExecutor();
  private Thread worker;

  private Server(File scratch) {
    this.scratch = scratch;
  }

  /** Returns when the input ends. */
  public static void serve(File scratch, Consumer<List<File>> setFolders) throws IOException {
    OutputStream replies = new FileOutputStream(FileDescriptor.out);
    // Whatever Daffodil prints must stay out of the replies.
    System.setOut(System.err);
    Server server = new Server(scratch);
    for (Wire wire; (wire = Wire.receive(System.in)) != null; ) {
      Request request = Request.read(wire);
      setFolders.accept(request.schema().folders());
      replies.write(server.answer(request).frame());
    }
  }

  private Answer answer(Request request) throws IOException {
    try {
      Compiled compiled = compile(request.schema());
      long limitSeconds = CONVERT_SECONDS + request.input().length / INPUT_BYTES_PER_SECOND;
      return run(limitSeconds, () -> compiled.answer(request, scratch));
    } catch (TimeoutException | OutOfMemoryError error) {
      return Answer.of(Verdict.EXHAUSTED, error.toString());
    } catch (ExecutionException wrapper) {
      Throwable error = wrapper.getCause();
      if (error instanceof Scratch.Failure failure) {
        throw failure;
      }
      // Daffodil keeps state in its processors and in each thread, and may have left it broken.
      schemas.clear();
      executor.shutdown();
      executor = newExecutor();
      Verdict verdict = error instanceof OutOfMemoryError ? Verdict.EXHAUSTED : Verdict.ABORTED;
      return Answer.of(verdict, error.toString());
    }
  }

  private Compiled compile(Request.Schema schema) throws ExecutionException, TimeoutException {
    Compiled compiled = schemas.get(schema);
    if (compiled == null) {
      compiled = run(COMPILE_SECONDS, () -> Compiled.compile(schema, scratch));
      schemas.put(schema, compiled);
      if (schemas.size() > KEPT_SCHEMAS) {
        schemas.remove(schemas.keySet().iterator().next());
      }
    }
    return compiled;
  }

  private <T> T run(long limitSeconds, Callable<T> work)
      throws ExecutionException, TimeoutException {
    Future<T> result = executor.submit(work);
    long startNanoseconds = threads.getThreadCpuTime(worker.getId());
    while (true) {
      try {
        return result.get(1, TimeUnit.SECONDS);
      } catch (InterruptedException error) {
        throw new IllegalStateException(error);
      } catch (TimeoutException pending) {
        long usedNanoseconds = threads.getThreadCpuTime(worker.getId()) - startNanoseconds;
        if (TimeUnit.NANOSECONDS.toSeconds(usedNanoseconds) >= limitSeconds) {
          throw new TimeoutException("no answer after " + limitSeconds + " s of processor time");
        }
      }
    }
  }

  private ExecutorService newExecutor() {
    return Executors.newSingleThreadExecutor(
        task -> {
          worker = new Thread(null, task, "daffodil", STACK_BYTES);
          worker.setDaemon(true);
          return worker;
        });
  }
}
