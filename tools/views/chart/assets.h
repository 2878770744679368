// The files beside this one, which the build turns into strings.
#pragma once

namespace timersim::assets {

extern const char* const chart_css;
extern const char* const patterns_svg;
extern const char* const player_css;
extern const char* const page_css;
extern const char* const page_html;
extern const char* const drawing_js;
extern const char* const player_js;
extern const char* const display_js;
extern const char* const page_js;

}  // namespace timersim::assets
