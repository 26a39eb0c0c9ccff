<?xml version="1.0" encoding="UTF-8"?>
<!-- Maven only resolves the libraries. `cargo xtask compare` runs it, and then javac. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>dfdl</groupId>
  <artifactId>oracle</artifactId>
  <version>1</version>
  <dependencies>
    <dependency>
      <groupId>org.apache.daffodil</groupId>
      <artifactId>daffodil-core_3</artifactId>
      <version>4.2.0</version>
    </dependency>
  </dependencies>
  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>2.8</version>
      </plugin>
    </plugins>
  </build>
</project>
