package oracle;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Starts the server under a class loader whose resources can change.
 *
 * <p>Daffodil looks for schemas on its class path. Each schema has its own search folders, and a
 * new Java process for each set of them would be too slow.
 */
public final class Launcher extends URLClassLoader {
  private volatile List<File> folders = List.of();

  private Launcher(URL[] jars) {
    super(jars, ClassLoader.getPlatformClassLoader());
  }

  /** The arguments are a folder for temporary files, and then the jars, this one included. */
  public static void main(String[] arguments) throws Exception {
    List<URL> jars = new ArrayList<>();
    for (String jar : List.of(arguments).subList(1, arguments.length)) {
      jars.add(new File(jar).toURI().toURL());
    }
    Launcher loader = new Launcher(jars.toArray(URL[]::new));
    Thread.currentThread().setContextClassLoader(loader);
    Consumer<List<File>> setFolders = folders -> loader.folders = folders;
    loader
        .loadClass("oracle.Server")
        .getMethod("serve", File.class, Consumer.class)
        .invoke(null, new File(arguments[0]), setFolders);
  }

  /** The search folders come before the schemas that are built into Daffodil. */
  @Override
  public URL findResource(String name) {
    for (File folder : folders) {
      File file = new File(folder, name);
      if (file.isFile()) {
        try {
          return file.toURI().normalize().toURL();
        } catch (IOException error) {
          throw new UncheckedIOException(error);
        }
      }
    }
    return super.findResource(name);
  }
}
