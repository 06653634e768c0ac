@echo off
rem Runs Sparsefold. JAVA_HOME picks the JDK, and JAVA_OPTS adds JVM flags, such as -Xmx8g.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java.exe"

"%JAVA%" "@%~dp0jvm.options" -Xshare:off %JAVA_OPTS% -cp "%~dp0..\lib\*" io.sparsefold.cli.Main %*
exit /b %ERRORLEVEL%
