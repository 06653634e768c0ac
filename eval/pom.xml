<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.sparsefold</groupId>
    <artifactId>sparsefold</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>sparsefold-eval</artifactId>
  <description>Metrics and reports</description>

  <properties>
    <module.name>io.sparsefold.eval</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.sparsefold</groupId>
      <artifactId>sparsefold-clustering</artifactId>
    </dependency>
    <dependency>
      <groupId>com.samskivert</groupId>
      <artifactId>jmustache</artifactId>
    </dependency>
    <dependency>
      <groupId>io.sparsefold</groupId>
      <artifactId>sparsefold-testkit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
