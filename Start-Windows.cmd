@echo off
rem Starts Deckhand on Windows, at a double click or when slides are dropped on this file.
if not exist "%~dp0scripts\launch.mjs" goto zipped
node --version >nul 2>nul
if errorlevel 1 goto missing
node "%~dp0scripts\require-node.cjs"
if errorlevel 1 goto failed
node "%~dp0scripts\launch.mjs" %*
if errorlevel 1 goto failed
exit /b 0

:zipped
echo This file needs the rest of its folder. Extract the whole ZIP file first, and start it from there.
goto failed

:missing
echo Deckhand needs Node, which is not installed. Install the LTS version from https://nodejs.org, and try again.

:failed
rem After a double click the window would close before the reason could be read.
pause
exit /b 1
