load("//tools/dev:units.bzl", "cc_test")

# tools/dev/test-page runs page_test.js, which needs a browser.
cc_test(
    name = "views_test",
    size = "medium",
    srcs = ["views_test.cc"],
    data = [
        "//docs:pictures",
        "//scenarios:library",
    ],
    deps = [
        "//kernel",
        "//tools/dev/third_party:boost_json",
        "//tools/dev/third_party:gtest",
        "//tools/language",
        "//tools/machines/model",
        "//tools/views",
    ],
)
