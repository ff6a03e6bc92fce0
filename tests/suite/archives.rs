//! Unpacks the archives of `.ci/package` in another place, and uses them. Windows is Wine here.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::command::{Folder, Ran, run};
use crate::support::in_project;

const PLACE: &str = "Τα έγγραφά μου";

fn succeed(command: &mut Command) {
    let ran = run(command, "");
    assert_eq!(ran.status, 0, "{command:?}: {ran:?}");
}

/// Returns the archive's own folder.
fn unpack(folder: &Folder, tool: &str, options: &str, archive: &str) -> PathBuf {
    fs::create_dir(folder.path(PLACE)).unwrap();
    succeed(
        Command::new(tool).arg(options).arg(in_project(archive)).current_dir(folder.path(PLACE)),
    );
    let root = folder.path(PLACE).join("cimple");
    for name in ["README.md", "docs/language.md", "examples/primes.ci"] {
        assert!(root.join(name).is_file(), "{name}");
    }
    assert!(
        fs::read(root.join("index.html")).unwrap()
            == fs::read(in_project("web/dist/index.html")).unwrap()
    );
    root
}

#[test]
#[ignore = "needs the archives: use tests/run"]
fn the_linux_archive_runs_with_nothing_else() {
    let folder = Folder::with(&[]);
    let root = unpack(&folder, "tar", "-xzf", "dist/cimple-linux.tar.gz");
    let mut command = Command::new(root.join("cimple"));
    command
        .args(["run", "examples/frames.ci", "-O", "--target", "mips"])
        .current_dir(&root)
        .env_clear();
    assert_eq!(run(&mut command, "3").stdout, "6\n4\n");
    let mut command = Command::new(root.join("cimple"));
    command.args(["run", "examples/frames.ci", "--grammar", "grammar/cimple.lalrpop"]);
    assert_eq!(run(command.current_dir(&root).env_clear(), "3").stdout, "6\n4\n");
    let binary = fs::read(root.join("cimple")).unwrap();
    for unwanted in [".symtab", "ld-linux"] {
        assert!(memchr::memmem::find(&binary[..4096], unwanted.as_bytes()).is_none(), "{unwanted}");
        assert!(
            memchr::memmem::find(&binary[binary.len() - 4096..], unwanted.as_bytes()).is_none(),
            "{unwanted}"
        );
    }
}

#[test]
#[ignore = "builds the project again, and needs git: use tests/run"]
fn cargo_installs_it_from_git_with_no_package_named() {
    let folder = Folder::with(&[]);
    let git = |arguments: &str| {
        let mut command = Command::new("git");
        command.args(["-c", "user.name=test", "-c", "user.email=test@localhost"]);
        command.arg("--git-dir").arg(folder.path("repository"));
        succeed(command.args(arguments.split(' ')).current_dir(in_project("")));
    };
    git("init --quiet --bare");
    git("--work-tree . add --all");
    git("--work-tree . commit --quiet --message all");
    let address = format!("file://{}", folder.path("repository").display());
    let mut install = Command::new(env!("CARGO"));
    install
        .args(["install", "--locked", "--debug", "--git", &address, "--root"])
        .arg(folder.path("root"));
    succeed(
        install
            .arg("--target-dir")
            .arg(Path::new(env!("CARGO_TARGET_TMPDIR")).join("experiments/target")),
    );
    let ran = run(
        Command::new(folder.path("root/bin/cimple")).args(["run", "-"]),
        "program p { print(7) }.",
    );
    assert_eq!(ran.stdout, "7\n");
}

struct Windows {
    folder: Folder,
    root: PathBuf,
}

impl Windows {
    fn new() -> Self {
        let folder = Folder::with(&[]);
        let root = unpack(&folder, "unzip", "-q", "dist/cimple-windows.zip");
        let compile = |source: &str, options: &[&str]| {
            let source = in_project("tests/windows").join(source);
            succeed(
                Command::new("x86_64-w64-mingw32-gcc").arg(source).args(options).current_dir(&root),
            );
        };
        compile("random.c", &["-shared", "-o", "bcryptprimitives.dll", "-ladvapi32"]);
        compile("student.c", &["-o", "mine.exe"]);
        Self { folder, root }
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        self.folder.write(&format!("{PLACE}/cimple/{name}"), contents);
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.root.join(name)).unwrap()
    }

    /// Runs one line as cmd.exe would.
    fn cmd(&self, line: &str) -> Ran {
        self.write("line.bat", format!("@{line}\r\n"));
        self.wine(&["cmd", "/c", "line.bat"], "")
    }

    fn cimple(&self, arguments: &str, input: &str) -> Ran {
        let arguments = shlex::split(arguments).unwrap();
        let arguments: Vec<&str> =
            ["cimple.exe"].into_iter().chain(arguments.iter().map(String::as_str)).collect();
        self.wine(&arguments, input)
    }

    fn wine(&self, arguments: &[&str], input: &str) -> Ran {
        let mut command = Command::new("wine");
        command.args(arguments).current_dir(&self.root);
        command.env("WINEPREFIX", Path::new(env!("CARGO_TARGET_TMPDIR")).join("wine"));
        command.env("WINEDLLOVERRIDES", "mscoree=;mshtml=;winedbg.exe=").env("WINEDEBUG", "-all");
        run(command.env("LC_ALL", "C.UTF-8").env_remove("DISPLAY"), input)
    }
}

/// One test, since Wine takes seconds to start and to stop.
#[test]
#[ignore = "needs the archives and Wine: use tests/run"]
fn the_windows_archive_works_under_wine() {
    let windows = Windows::new();
    building_and_running(&windows);
    checking_and_fixing(&windows);
    comparing(&windows);
}

fn building_and_running(windows: &Windows) {
    windows.cmd("cimple grammar --source > mine.lalrpop");
    let ran = windows.cimple("run examples/frames.ci --grammar mine.lalrpop", "3");
    assert_eq!(ran.stdout, "6\n4\n", "{ran:?}");

    windows.write("άσκηση 1/διπλό.ci", "program p { declare n;\r\ninput(n); print(2 * n) }.\r\n");
    let source = r"'άσκηση 1\διπλό.ci'";
    for _ in ["new files", "files that are there already"] {
        let built = windows.cimple(&format!("build {source} --emit asm,int,sym,c"), "");
        assert_eq!(built.status, 0, "{built:?}");
    }
    assert!(windows.read("άσκηση 1/διπλό.int").contains("* 2 n T_1"));
    assert_eq!(windows.cimple(r"run 'άσκηση 1\διπλό.asm'", "\u{FEFF}21\r\n").stdout, "42\n");
    assert_eq!(windows.cimple(&format!("run {source} -O"), "\u{FEFF}21\r\n").stdout, "42\n");
    let onto_source = windows.cimple(&format!("build {source} -o 'ΆΣΚΗΣΗ 1/διπλό.CI'"), "");
    assert!(
        onto_source.status == 2 && windows.read("άσκηση 1/διπλό.ci").starts_with("program"),
        "{onto_source:?}"
    );

    windows.write(
        "deep.ci",
        format!("program p {{ print({}7{}) }}.", "(".repeat(1000), ")".repeat(1000)),
    );
    assert_eq!(windows.cimple("run deep.ci", "").stdout, "7\n");
}

fn checking_and_fixing(windows: &Windows) {
    windows.write("loose/one.ci", "program p { declare x;\r\nx = 1\r\nprint(x) }.\r\n");
    windows.write("loose/δύο και.ci", "program p { print(2) }");
    let checked = windows.cmd(r"cimple check loose\*.ci --message-format short");
    assert!(checked.status == 1 && checked.stderr.contains("one.ci:2:3:"), "{checked:?}");
    assert!(checked.stderr.contains("δύο και.ci:1:23:"), "{checked:?}");
    assert!(windows.cmd("cimple check *.none").stderr.contains("there is no such file"));
    assert!(windows.cimple("check loose --color always", "").stderr.contains("\x1B[1;31merror"));

    assert_eq!(windows.cimple("fix loose", "").status, 0);
    assert_eq!(
        windows.read("loose/one.ci"),
        "program p { declare x;\r\nx := 1;\r\nprint(x) }.\r\n"
    );
    assert_eq!(windows.read("loose/δύο και.ci"), "program p { print(2) }.");
}

fn comparing(windows: &Windows) {
    let mistake = windows.cmd("cimple compare --with 'py -u mine.py {}'");
    assert!(mistake.status == 2 && mistake.stderr.contains("double quotes"), "{mistake:?}");

    windows.write(
        "my tools/ours.bat",
        "@\"%~dp0..\\cimple.exe\" build %1 --emit asm,int --std 2022\r\n",
    );
    let ours = windows.cmd(
        r#"cimple compare --with "'my tools\ours.bat' {}" --phases quads,asm examples\frames.ci"#,
    );
    assert!(ours.status == 0 && ours.stdout.contains("Cimple 2022"), "{ours:?}");

    for word in ["crash", "linger"] {
        windows.write(&format!("given/{word}.ci"), format!("program {word} {{ print(1) }}."));
    }
    let left_behind = format!("Z:{}", windows.folder.path("left").display());
    let with = format!("--with 'mine {left_behind} {{}}'");
    let theirs = windows.cimple(&format!("compare {with} --std 2022 --phases syntax given"), "");
    assert!(
        theirs.stdout.contains("crashes") && theirs.stdout.contains("access violation"),
        "{theirs:?}"
    );
    // A child that had outlived `compare` would have written its file by the end of this run.
    windows.wine(&["mine.exe", "waited"], "");
    assert!(windows.root.join("waited").exists() && !windows.folder.path("left").exists());
}
