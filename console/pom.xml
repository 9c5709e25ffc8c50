<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.sonodrill</groupId>
    <artifactId>sonodrill</artifactId>
    <version>0.1.0-SNAPSHOT</version>
    <relativePath>../pom.xml</relativePath>
  </parent>
  <artifactId>sonodrill-console</artifactId>
  <description>The operator's page, a client of the services' API, and the planning page.</description>

  <dependencies>
    <dependency>
      <groupId>org.sonodrill</groupId>
      <artifactId>sonodrill-service-kit</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.sonodrill</groupId>
      <artifactId>sonodrill-imaging</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.sonodrill</groupId>
      <artifactId>sonodrill-operation</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
