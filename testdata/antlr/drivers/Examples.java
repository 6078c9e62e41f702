import java.io.*;
import java.lang.reflect.*;
import java.net.*;
import java.util.*;
import javax.tools.ToolProvider;

/**
 * Builds and runs many programs in one JVM. Each line of the file args[0] is, with tabs between,
 * "javac" and its arguments, or else the transcript's path, a folder of classes, the standard input's
 * path, a main class and its arguments.
 */
public class Examples {
	static class Stop extends Error {}

	@SuppressWarnings("removal")
	public static void main(String[] args) throws Exception {
		PrintStream log = System.err;
		System.setSecurityManager(new SecurityManager() {
			public void checkPermission(java.security.Permission p) {}
			public void checkExit(int status) {
				if (System.err == log) return;
				System.out.println("exit " + status);
				throw new Stop();
			}
		});
		for (String line : java.nio.file.Files.readAllLines(new File(args[0]).toPath())) {
			String[] words = line.split("\t");
			if (words[0].equals("javac")) {
				ToolProvider.getSystemJavaCompiler().run(null, log, log, Arrays.copyOfRange(words, 1, words.length));
				continue;
			}
			// Damaged input makes some programs print for ever.
			ByteArrayOutputStream printed = new ByteArrayOutputStream() {
				public void write(byte[] b, int start, int n) {
					if (size() > 100000) throw new Stop();
					super.write(b, start, n);
				}
			};
			System.setIn(new FileInputStream(words[2]));
			System.setOut(new PrintStream(printed));
			System.setErr(System.out);
			try (URLClassLoader loader = new URLClassLoader(new URL[] {new File(words[1]).toURI().toURL(), new File(args[1]).toURI().toURL()})) {
				Thread.currentThread().setContextClassLoader(loader);
				Method main = loader.loadClass(words[3]).getMethod("main", String[].class);
				main.setAccessible(true);
				main.invoke(null, (Object) Arrays.copyOfRange(words, 4, words.length));
				java.nio.file.Files.write(new File(words[0]).toPath(), printed.toByteArray());
			} catch (InvocationTargetException e) {
				java.nio.file.Files.writeString(new File(words[0]).toPath(), printed + "\nthrown: " + e.getCause());
			} catch (ClassNotFoundException e) {
				// It did not build, and so it has no transcript.
			}
		}
		System.setErr(log);
		System.exit(0);
	}
}
