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
  <artifactId>sonodrill-plugins</artifactId>
  <description>Finds other people's controllers and registration methods in their jars, and runs those in Python files.</description>

  <dependencies>
    <dependency>
      <groupId>org.sonodrill</groupId>
      <artifactId>sonodrill-files</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.sonodrill</groupId>
      <artifactId>sonodrill-geometry</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
    </dependency>
  </dependencies>
</project>
