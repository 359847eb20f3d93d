# Installs what is missing, or prints the command that would. Sourced by ./run and .ci/run.

source "$(dirname "${BASH_SOURCE[0]}")/boards.sh"

say() {
    printf 'setup: %s\n' "$1" >&2
}

as_root() {
    if [[ $EUID == 0 ]]; then "$@"; else sudo "$@"; fi
}

can_apt() {
    has apt-get && { [[ $EUID == 0 ]] || { has sudo && { [[ -t 0 ]] || sudo -n true 2>/dev/null; }; }; }
}

apt_update() {
    [[ -n ${APT_IS_UPDATED-} ]] || as_root apt-get update -qq >&2 || true
    APT_IS_UPDATED=1
}

# Never removes a package: the user may need it.
apt_install() {
    say "installing $*"
    apt_update
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --yes --no-remove --no-install-recommends "$@" >/dev/null
}

# Stops with the command that installs the program $1, from its package for apt, dnf, pacman or brew.
ask_for() {
    local command="install it with your package manager"
    if has apt-get; then command="run: sudo apt-get install $2"
    elif has dnf; then command="run: sudo dnf install $3"
    elif has pacman; then command="run: sudo pacman -S $4"
    elif has brew; then command="run: brew install $5"
    fi
    fail "$1 is missing, and could not be installed; $command"
}

need_program() {
    has "$1" || { can_apt && apt_install $2; } || ask_for "$@"
}

need_font() {
    [[ -n $(fc-list "$1") ]] || { can_apt && apt_install "$2"; } || ask_for "$@"
}

# A backported qemu-utils bars the installation of the release's own QEMU. Then only the libraries
# are installed, and QEMU is unpacked under target/.
unpack_qemu() {
    local packages=("$1" qemu-system-common qemu-system-data) folder=$ROOT/target/tools archive
    say "$1 conflicts with an installed package, so it is unpacked in target/tools"
    apt_install $(apt-cache depends "${packages[@]}" | awk '$1 == "Depends:" && $2 ~ /^(lib|zlib)/ { print $2 }' | sort -u) &&
        mkdir -p "$folder" && (cd "$folder" && apt-get download -qq "${packages[@]}" 2>/dev/null) || return
    for archive in "$folder"/*.deb; do
        dpkg-deb --extract "$archive" "$folder" && rm "$archive" || return
    done
}

need_qemu() {
    local packages=(qemu-system-arm qemu-system-arm qemu-system-arm qemu)
    [[ $QEMU == qemu-system-arm ]] || packages=(qemu-system-misc qemu-system-riscv qemu-system-riscv qemu)
    has "$QEMU" && return
    if can_apt; then
        apt_update
        # Newer releases have a package of its own for RISC-V.
        if [[ $QEMU != qemu-system-arm ]] && apt-cache show qemu-system-riscv 2>/dev/null | grep -q '^Package'; then
            packages[0]=qemu-system-riscv
        fi
        apt_install "${packages[0]}" 2>/dev/null || unpack_qemu "${packages[0]}" || true
    fi
    has "$QEMU" || ask_for "$QEMU" "${packages[@]}"
}

DEBIAN_RUST=(rustc-web cargo-web rust-web-src lld)

need_debian_rust() {
    has_debian_rust || { can_apt && apt_install "${DEBIAN_RUST[@]}" && hash -r; }
}

need_rust() {
    local wanted found
    need_program cc "gcc libc6-dev" gcc gcc gcc
    has cargo || need_debian_rust ||
        fail "Rust is missing; run: curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh"
    wanted=$(sed -n 's/^rust-version = "1\.\(.*\)"/\1/p' "$ROOT/Cargo.toml")
    found=$(rustc --version | cut -d. -f2)
    ((found >= wanted)) || fail "seqmon needs Rust 1.$wanted or later, and this is 1.$found; run: rustup update stable"
}

need_target() {
    if wants_debian_rust; then
        need_debian_rust || fail "Debian's Rust is missing; run: sudo apt-get install ${DEBIAN_RUST[*]}"
        return
    fi
    has_target && return
    if has rustup; then
        say "installing the Rust target $TARGET"
        rustup target add "$TARGET" && return
        say "rustup could not get it, so Debian's Rust is used"
    fi
    need_debian_rust || fail "the Rust target $TARGET is missing; run: rustup target add $TARGET"
}

need_boards() {
    local board
    need_rust
    for board in "$@"; do
        select_board "$board"
        need_qemu
        need_target
    done
}

need_arm_gcc() {
    need_program arm-none-eabi-gcc gcc-arm-none-eabi arm-none-eabi-gcc-cs arm-none-eabi-gcc arm-none-eabi-gcc
    need_program make make make make make
}

# What the tests of emitted C need, once the boards are there.
need_c_tools() {
    need_arm_gcc
    need_program g++ g++ gcc-c++ gcc gcc
    need_program clang clang clang clang llvm
    compgen -G "$(clang --print-runtime-dir)/libclang_rt.asan*" >/dev/null ||
        { can_apt && apt_install libclang-rt-dev; } ||
        ask_for "Clang's sanitizer library" libclang-rt-dev compiler-rt compiler-rt llvm
    need_program ld.lld lld lld lld lld
    need_program avr-gcc gcc-avr avr-gcc avr-gcc osx-cross/avr/avr-gcc
    need_program qemu-system-avr qemu-system-misc qemu-system-avr qemu-system-avr qemu
    need_program cmake cmake cmake cmake cmake
    need_program ninja ninja-build ninja-build ninja ninja
}

# Clippy and rustfmt, for the Rust on the PATH.
need_rust_tools() {
    cargo clippy --version &>/dev/null && cargo fmt --version &>/dev/null && return
    if has rustup; then
        say "installing Clippy and rustfmt"
        rustup component add clippy rustfmt
    else
        can_apt && apt_install rust-web-clippy rustfmt-web
    fi || fail "Clippy or rustfmt is missing; run: rustup component add clippy rustfmt"
}

# It decodes only a few lines, so it is built the quick way, and kept under target/.
need_defmt_print() {
    local folder=$ROOT/target/tools
    [[ -x $folder/bin/defmt-print ]] && return
    say "building defmt-print in target/tools"
    PATH=$PATH:$folder/bin cargo install --quiet --locked --debug --config profile.dev.debug=false \
        --root "$folder" --force --version 1.2.0 defmt-print || fail "defmt-print could not be built"
}
