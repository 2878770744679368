# Compiles the core to WebAssembly, for tools/playground. It runs this from the root, with SOURCES,
# and with OUT for a folder whose include/ leads to the libraries' headers.

FLAGS = -std=c++20 -Os -DNDEBUG -fwasm-exceptions -I. -isystem $(OUT)/include
OBJECTS = $(addprefix $(OUT)/,$(addsuffix .o,$(SOURCES)))
HERE = tools/web/Makefile

# Emscripten would spend minutes building the variants of libc and libc++ that these flags ask for.
# conda-forge's package comes with the ones below. With this libc++, running out of memory ends the
# worker instead of throwing; the core's own exceptions work as usual.
PREBUILT = c-debug stubs-debug c++-noexcept
LIBRARIES = -nodefaultlibs $(addprefix -l,$(PREBUILT) noexit malloc c++abi unwind compiler_rt)

# Beyond -O1, the link needs a newer Binaryen than conda-forge's Emscripten has.
$(OUT)/timersim.mjs: $(OBJECTS) $(HERE)
	embuilder build $(addprefix lib,$(PREBUILT)) 2>/dev/null
	em++ -O1 -fwasm-exceptions $(OBJECTS) $(LIBRARIES) -o $@ --no-entry -sSUPPORT_LONGJMP=0 -sFILESYSTEM=0 \
	  -sENVIRONMENT=worker -sALLOW_MEMORY_GROWTH -sSTACK_SIZE=4MB -sINCOMING_MODULE_JS_API=wasmBinary \
	  -sEXPORTED_FUNCTIONS=_timersim_reply,_free -sEXPORTED_RUNTIME_METHODS=stringToNewUTF8,UTF8ToString

$(OUT)/%.o: % $(OUT)/common.pch
	@mkdir -p $(@D)
	em++ $(FLAGS) -include-pch $(OUT)/common.pch -MMD -MP -c $< -o $@

$(OUT)/common.pch: tools/web/core/precompiled.h $(OUT)/compiler
	em++ $(FLAGS) -fpch-instantiate-templates -x c++-header $< -o $@

-include $(OBJECTS:.o=.d)
