#pragma once

/// The page's own files and the chart library, which the build embeds (see embed.cmake).
namespace gridwave::assets {

extern const char* const style;
extern const char* const script;

}  // namespace gridwave::assets
