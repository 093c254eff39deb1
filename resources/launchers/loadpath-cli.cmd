@echo off
rem The command line of the packaged program. It needs no Node.js.
setlocal
set ELECTRON_RUN_AS_NODE=1
"%~dp0Loadpath.exe" "%~dp0resources\app\out\main\cli.js" %*
exit /b %errorlevel%
