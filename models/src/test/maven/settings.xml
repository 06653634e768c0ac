<?xml version="1.0" encoding="UTF-8"?>
<!-- Lets the examples' private repository copy plugins from yours, instead of downloading them. -->
<settings>
  <profiles>
    <profile>
      <id>borrowed-plugins</id>
      <activation>
        <activeByDefault>true</activeByDefault>
      </activation>
      <pluginRepositories>
        <pluginRepository>
          <id>borrowed</id>
          <url>@localRepositoryUrl@</url>
          <releases>
            <checksumPolicy>ignore</checksumPolicy>
          </releases>
        </pluginRepository>
      </pluginRepositories>
    </profile>
  </profiles>
</settings>
