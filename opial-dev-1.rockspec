rockspec_format = "3.0"
package = "opial"
version = "dev-1"

-- `luarocks make` builds the folder that it is run in. For `luarocks install`, put your repository's address here.
source = { url = "git+file:///path/to/opial" }

description = {
  summary = "Iterative methods for fixed-point, variational inequality and split problems",
  detailed = "The Lua module and the opial program. docs/installing.md lists the libraries that the build needs.",
}

supported_platforms = { "linux" }
dependencies = { "lua >= 5.4, < 5.5" }

-- The cmake build type would compile one file at a time.
build = {
  type = "command",
  build_command = "cmake -B build.luarocks -DOPIAL_LUAJIT=OFF && cmake --build build.luarocks --parallel `nproc`",
  install = {
    bin = { opial = "build.luarocks/opial" },
    lib = { opial = "build.luarocks/lib/lua/5.4/opial.so" },
    lua = { ["opial.meta"] = "build.luarocks/share/lua/5.4/opial/meta.lua" },
  },
  copy_directories = { "docs", "scripts" },
}
