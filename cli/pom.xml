<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.sparsefold</groupId>
    <artifactId>sparsefold</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>sparsefold-cli</artifactId>
  <description>The command line</description>

  <properties>
    <module.name>io.sparsefold.cli</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.sparsefold</groupId>
      <artifactId>sparsefold-workflows</artifactId>
    </dependency>
    <dependency>
      <groupId>io.sparsefold</groupId>
      <artifactId>sparsefold-reproduce</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>com.google.code.gson</groupId>
      <artifactId>gson</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>io.sparsefold</groupId>
      <artifactId>sparsefold-testkit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>sparsefold-cli</finalName>
    <plugins>
      <!-- The launcher reads its class path from this file, and compares sources with its date. -->
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>build-classpath</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <outputFile>${project.build.directory}/classpath.txt</outputFile>
              <regenerateFile>true</regenerateFile>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- The distribution archive, and the tests of what is packaged. On unless -Dquick is given. -->
    <profile>
      <id>distribution</id>
      <activation>
        <property>
          <name>!quick</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-antrun-plugin</artifactId>
            <version>3.1.0</version>
            <executions>
              <execution>
                <id>completion</id>
                <phase>prepare-package</phase>
                <goals>
                  <goal>run</goal>
                </goals>
                <configuration>
                  <target>
                    <java classname="io.sparsefold.cli.Main" classpathref="maven.runtime.classpath"
                          output="${project.build.directory}/sparsefold.bash" logError="true"
                          fork="true" failonerror="true">
                      <arg value="completion"/>
                    </java>
                  </target>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-assembly-plugin</artifactId>
            <version>3.7.1</version>
            <executions>
              <execution>
                <phase>package</phase>
                <goals>
                  <goal>single</goal>
                </goals>
                <configuration>
                  <descriptors>
                    <descriptor>src/assembly/distribution.xml</descriptor>
                  </descriptors>
                  <finalName>sparsefold-${project.version}</finalName>
                  <recompressZippedFiles>false</recompressZippedFiles>
                  <attach>false</attach>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-failsafe-plugin</artifactId>
            <version>3.5.4</version>
            <configuration>
              <argLine>--add-modules=jdk.incubator.vector</argLine>
              <forkCount>2</forkCount>
              <excludedEnvironmentVariables>SPARSEFOLD_SHARED</excludedEnvironmentVariables>
              <systemPropertyVariables>
                <sparsefold.shared>${env.SPARSEFOLD_SHARED}</sparsefold.shared>
                <distribution>${project.build.directory}/sparsefold-${project.version}-${native.platform}.zip</distribution>
              </systemPropertyVariables>
              <properties>
                <configurationParameters>jqwik.database =</configurationParameters>
              </properties>
            </configuration>
            <executions>
              <execution>
                <goals>
                  <goal>integration-test</goal>
                  <goal>verify</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
