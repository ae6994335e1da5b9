<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.fadectl</groupId>
    <artifactId>fadectl-parent</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>fadectl-device-drivers</artifactId>
  <description>The device API, transports, drivers and simulated devices</description>

  <dependencies>
    <dependency>
      <groupId>io.fadectl</groupId>
      <artifactId>fadectl-proto</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-transport</artifactId>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-codec-http</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fazecast</groupId>
      <artifactId>jSerialComm</artifactId>
      <version>2.11.4</version>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-text</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
    </dependency>
  </dependencies>

  <profiles>
    <profile>
      <id>release</id>
      <activation>
        <property>
          <name>!quick</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-source-plugin</artifactId>
          </plugin>
          <plugin>
            <artifactId>maven-javadoc-plugin</artifactId>
            <configuration>
              <sourceFileIncludes>
                <include>io/fadectl/InputException.java</include>
                <include>io/fadectl/Internal.java</include>
                <include>io/fadectl/contract/DriverContract.java</include>
                <include>io/fadectl/contract/package-info.java</include>
                <include>io/fadectl/device/*Device.java</include>
                <include>io/fadectl/device/Device*.java</include>
                <include>io/fadectl/device/Driver.java</include>
                <include>io/fadectl/device/ExportedLevels.java</include>
                <include>io/fadectl/device/FrameRange.java</include>
                <include>io/fadectl/device/Limits.java</include>
                <include>io/fadectl/device/Noise.java</include>
                <include>io/fadectl/device/Quantiser.java</include>
                <include>io/fadectl/device/RunSetup.java</include>
                <include>io/fadectl/device/SafeState.java</include>
                <include>io/fadectl/device/package-info.java</include>
                <include>io/fadectl/time/NanoClock.java</include>
                <include>io/fadectl/time/Period.java</include>
              </sourceFileIncludes>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
