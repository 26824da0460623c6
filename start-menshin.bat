@echo off
rem Starts "menshin app" with a double click. Drop a folder on this file to work in that one.
rem This file is ASCII, because cmd can lose its place in a UTF-8 script. The words are in launcher\, as UTF-8.
setlocal DisableDelayedExpansion
chcp 65001 >nul
title Menshin Explorer
set "WORK=%USERPROFILE%\Menshin"
if not "%~1"=="" set "WORK=%~f1\."
pushd "%~dp0"
if not exist "launcher\running.txt" goto not_unpacked
set "OWN=.venv\Scripts\python.exe"
set "STAMP=.venv\installed.toml"

rem Set up again if the environment is broken, or the dependencies have changed.
if not exist "%OWN%" goto set_up
if not exist "%STAMP%" goto set_up
"%OWN%" -c "import filecmp, sys; sys.exit(not filecmp.cmp('pyproject.toml', sys.argv[1], False))" "%STAMP%" >nul 2>&1
if "%errorlevel%"=="0" goto run

:set_up
rem With no Python, "python" may be the Store's stand-in, which only fails.
set "SUITS=import sys; sys.exit(not (sys.version_info >= (3, 11) and sys.maxsize > 2**32))"
set "PYTHON=py -3"
call %PYTHON% -c "%SUITS%" >nul 2>&1
if "%errorlevel%"=="0" goto install
set "PYTHON=python"
call %PYTHON% -c "%SUITS%" >nul 2>&1
if "%errorlevel%"=="0" goto install
type launcher\no_python.txt
goto failed

:install
type launcher\installing.txt
call %PYTHON% -m venv .venv
if not "%errorlevel%"=="0" goto not_installed
"%OWN%" -m pip install --disable-pip-version-check -e .
if not "%errorlevel%"=="0" goto not_installed
rem pip notes this folder in UTF-8. An older Python reads that as cp932, and cannot start if the path is Japanese.
for %%P in (.venv\Lib\site-packages\_*menshin_explorer.pth) do echo ..\..\..>"%%P"
"%OWN%" -c "import numba"
if not "%errorlevel%"=="0" type launcher\no_runtime.txt
copy /y /b pyproject.toml "%STAMP%" >nul

:run
type launcher\running.txt
"%OWN%" -m explorer app "%WORK%"
if "%errorlevel%"=="0" exit /b 0
type launcher\ended.txt
goto failed

:not_installed
type launcher\not_installed.txt
goto failed

:not_unpacked
rem A script that is opened inside a ZIP has no other file beside it.
echo Extract the whole ZIP first (right click, Extract All), and start this file from the new folder.

:failed
pause
exit /b 1
