#!/usr/bin/env bash
# Builds an example for WebGL2 and serves it: `./web.sh tactics`, and then open http://localhost:8000.
# It needs Rust's target wasm32-unknown-unknown, Python 3, and the wasm-bindgen-cli whose version is in bevy_gridsight/Cargo.lock.
set -euo pipefail
cd "$(dirname "$0")"

example=${1:?name an example, such as isometric or tactics}
target=${CARGO_TARGET_DIR:-../../bevy_gridsight/target}
site=$target/site

cargo build --ignore-rust-version --profile web --target wasm32-unknown-unknown --example "$example"
wasm-bindgen --target web --no-typescript --out-dir "$site" --out-name game \
    "$target/wasm32-unknown-unknown/web/examples/$example.wasm"
cat >"$site/index.html" <<HTML
<!doctype html>
<title>gridsight: $example</title>
<body style="margin: 0; background: black">
<script type="module">import start from "./game.js"; start();</script>
HTML
exec python3 -m http.server --bind 127.0.0.1 --directory "$site" "${PORT:-8000}"
