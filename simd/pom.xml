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

  <artifactId>sparsefold-simd</artifactId>
  <description>The classes that touch the Vector API</description>

  <properties>
    <module.name>io.sparsefold.simd</module.name>
  </properties>

  <!-- On JDK 17 the incubator warning cannot be turned off alone, and would break -Werror. -->
  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <release combine.self="override"/>
          <source>17</source>
          <target>17</target>
          <compilerArgs combine.self="override">
            <arg>--add-modules=jdk.incubator.vector</arg>
            <arg>-Xlint:none</arg>
          </compilerArgs>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
