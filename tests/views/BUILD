# tools/test-page runs page_test.js, which needs a browser.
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
        "//tools/language",
        "//tools/machines/model",
        "//tools/third_party:boost_json",
        "//tools/third_party:gtest",
        "//tools/views",
    ],
)
