import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import org.apache.spark.sql.SparkSession;

/**
 * Times Cobrix from a copybook and a file to Parquet, once the same work on a shorter file has warmed
 * the JVM. It prints the wall and CPU seconds of each run, the timed one last.
 *
 * <p>Arguments: COPYBOOK FLOAT_FORMAT SHORT_DATA WARM_UPS DATA OUTPUT
 */
public class Timer {
    public static void main(String[] arguments) {
        SparkSession spark = SparkSession.builder()
                .master("local[1]")
                .config("spark.driver.host", "127.0.0.1")
                .config("spark.driver.bindAddress", "127.0.0.1")
                .config("spark.ui.enabled", "false")
                .config("spark.sql.parquet.compression.codec", "snappy")
                .getOrCreate();
        spark.sparkContext().setLogLevel("ERROR");
        var system = (OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
        for (int left = Integer.parseInt(arguments[3]); left >= 0; left--) {
            long wall = System.nanoTime();
            long cpu = system.getProcessCpuTime();
            spark.read()
                    .format("za.co.absa.cobrix.spark.cobol.source")
                    .option("copybook", arguments[0])
                    .option("floating_point_format", arguments[1])
                    .option("schema_retention_policy", "collapse_root")
                    .load(left > 0 ? arguments[2] : arguments[4])
                    .write()
                    .mode("overwrite")
                    .parquet(arguments[5]);
            System.out.println(
                    (System.nanoTime() - wall) / 1e9 + " " + (system.getProcessCpuTime() - cpu) / 1e9);
        }
        spark.stop();
    }
}
