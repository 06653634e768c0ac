@echo off
rem Runs Sparsefold. JAVA_HOME picks the JDK, and JAVA_OPTS adds JVM flags, such as -Xmx8g.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java.exe"

"%JAVA%" ^
  --add-modules=jdk.incubator.vector ^
  -XX:ObjectAlignmentInBytes=64 ^
  -Xshare:off ^
  -XX:MaxRAMPercentage=70 ^
  --enable-native-access=ALL-UNNAMED ^
  -Dsun.misc.unsafe.memory.access=allow ^
  %JAVA_OPTS% -cp "%~dp0..\lib\*" io.sparsefold.cli.Main %*
exit /b %ERRORLEVEL%
