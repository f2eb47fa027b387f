"""Choosing a compiler, with scripts that play those of other systems."""

import os
import platform
import shutil
import sys

import pytest

import certsolve
from certsolve.solver.native import build, compilers, loader

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs shell scripts")


@pytest.fixture
def unbuilt(monkeypatch, tmp_path):
    (tmp_path / "home" / "src").mkdir(parents=True)
    (tmp_path / "home" / "src" / "library.cpp").write_text('extern "C" int one() { return 1; }\n')
    monkeypatch.setattr(build, "HOME", tmp_path / "home")
    return tmp_path / "home"


@pytest.fixture
def program(file):
    def write(name, script):
        (path := file(f"#!/bin/sh\n{script}\n", name)).chmod(0o755)
        return str(path)

    return write


def test_a_changed_source_or_flag_needs_a_new_library(unbuilt, monkeypatch):
    names = [build.library_name()]
    (unbuilt / "src" / "common.hpp").write_text("// new")
    names.append(build.library_name())
    monkeypatch.setenv(build.FLAGS_VARIABLE, "-O0")
    assert len({*names, build.library_name()}) == 3


@pytest.mark.parametrize(("commands", "cause"), [([], "no C\\+\\+ compiler"), ([["false"]], "false failed")])
def test_a_failed_build_says_what_to_do_and_leaves_nothing(unbuilt, monkeypatch, commands, cause):
    monkeypatch.setattr(compilers, "candidates", lambda: [compilers.for_machine(one, "") for one in commands])
    with pytest.raises(certsolve.InputError, match=f"{cause}.*Install certsolve again"):
        loader._library.__wrapped__()
    assert [path.name for path in unbuilt.iterdir()] == ["src"]


@pytest.mark.parametrize(("asked", "builds"), [("", True), ("-Wall -Wextra -Werror", False)])
def test_a_warning_fails_only_a_build_that_asks_for_it(unbuilt, monkeypatch, asked, builds):
    (unbuilt / "src" / "library.cpp").write_text('#warning "a newer compiler has doubts"\n')
    monkeypatch.setenv(build.FLAGS_VARIABLE, asked)
    own = [compiler for compiler in compilers.candidates() if compiler.name != "ziglang"]
    monkeypatch.setattr(compilers, "candidates", lambda: own)
    if not builds:
        with pytest.raises(build.BuildError, match="has doubts"):
            build.build()
    assert not builds or build.build().exists()


@pytest.mark.parametrize(
    "script",
    [
        "echo 'no developer tools were found' >&2; exit 1",
        'for last; do :; done; [ $# = 1 ] || echo junk > "$last"',
    ],
    ids=["fails", "makes what cannot be loaded"],
)
def test_a_compiler_that_does_not_work_is_passed_over(unbuilt, monkeypatch, program, script):
    monkeypatch.setenv("CXX", program("broken", script))
    assert compilers.trial(next(compilers.candidates()))
    assert build.build().read_bytes()[:4] != b"junk"


def test_the_build_asks_for_ziglang_just_where_no_compiler_works(monkeypatch, program, tmp_path):
    from hatch_build import KernelsHook

    assert KernelsHook.dependencies(None) == []
    program("c++", "exit 1")
    monkeypatch.delenv("CXX", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert (shutil.which("c++"), KernelsHook.dependencies(None)) == (
        str(tmp_path / "c++"),
        [compilers.ZIGLANG],
    )


def test_zig_never_builds_for_this_machines_own_processor():
    for target in None, *compilers.TARGETS.values():
        assert "-mcpu=baseline" in compilers.zig(target).command


@pytest.mark.parametrize(
    ("machine", "wanted", "unwanted"),
    [
        ("x86_64-w64-mingw32", {"-static"}, {"-fPIC"}),
        ("x86_64-w64-windows-gnu", {"-static"}, {"-fPIC"}),
        ("x86_64-pc-windows-msvc", set(), {"-fPIC", "-static", "-s"}),
        ("x86_64-linux-gnu", {"-fPIC"}, {"-static"}),
    ],
)
def test_each_toolchain_gets_its_own_options(monkeypatch, program, machine, wanted, unwanted):
    monkeypatch.setenv("CXX", program("my c++", f"echo {machine}"))
    compiler = next(compilers.candidates())
    options = {*compiler.command, *compiler.strip}
    assert (wanted - options, unwanted & options) == (set(), set())


@pytest.mark.parametrize("machine", ["arm64", "x86_64"])
def test_a_macs_tag_and_library_have_one_target(monkeypatch, machine):
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(platform, "machine", lambda: machine)
    command = compilers.for_machine(["c++"], "arm64-apple-darwin24.1.0").command
    assert (command[-3:], compilers.local_tag()) == (
        ["-arch", machine, "-mmacosx-version-min=11.0"],
        f"macosx_11_0_{machine}",
    )


@pytest.mark.parametrize(
    ("system", "text", "command"),
    [
        ("win32", r"C:\msys64\bin\g++.exe -m64", [r"C:\msys64\bin\g++.exe", "-m64"]),
        ("win32", r'"C:\Program Files\LLVM\clang++.exe" -v', [r"C:\Program Files\LLVM\clang++.exe", "-v"]),
        ("win32", r"\\server\tools\g++", [r"\\server\tools\g++"]),
        ("linux", r"ccache my\ g++", ["ccache", "my g++"]),
        ("linux", '"g++', []),
    ],
)
def test_cxx_keeps_its_backslashes_on_windows(monkeypatch, system, text, command):
    monkeypatch.setattr(shutil, "which", lambda _: None)
    monkeypatch.setattr(sys, "platform", system)
    assert compilers.split_command(text) == command
