<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.sonodrill</groupId>
    <artifactId>sonodrill</artifactId>
    <version>0.1.0-SNAPSHOT</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>sonodrill-robot-gateway</artifactId>
  <description>Drives both arms over FRI, within limits.</description>

  <dependencies>
    <dependency>
      <groupId>org.sonodrill</groupId>
      <artifactId>sonodrill-service-kit</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.sonodrill</groupId>
      <artifactId>sonodrill-messages</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.sonodrill</groupId>
      <artifactId>sonodrill-fri</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.sonodrill</groupId>
      <artifactId>sonodrill-kinematics</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.sonodrill</groupId>
      <artifactId>sonodrill-testkit</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <!-- Only the tests may see the simulator: they close the loop with its arm. -->
    <dependency>
      <groupId>org.sonodrill</groupId>
      <artifactId>sonodrill-simulator</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <annotationProcessorPaths combine.children="append">
            <path>
              <groupId>io.micronaut</groupId>
              <artifactId>micronaut-inject-java</artifactId>
            </path>
          </annotationProcessorPaths>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
