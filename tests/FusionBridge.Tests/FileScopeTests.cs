namespace FusionBridge.Tests;

public sealed class FileScopeTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly string _top, _root;
    private readonly FileScope _scope;

    public FileScopeTests()
    {
        _top = FileScope.FollowLinks(_scratch.Path);
        _root = Directory.CreateDirectory($"{_top}/root/inner/deep").Parent!.Parent!.FullName;
        Directory.CreateDirectory($"{_top}/root2/inner");
        File.CreateSymbolicLink($"{_root}/out", "../root2");
        File.CreateSymbolicLink($"{_root}/in", $"{_root}/inner/deep");
        File.CreateSymbolicLink($"{_root}/dangling", $"{_top}/not-yet");
        _scope = new FileScope(_root, _root);
    }

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("a.star", "a.star")]
    [InlineData("inner/../a.star", "a.star")]
    [InlineData("../root/a.star", "a.star")]
    [InlineData("in/a.star", "inner/deep/a.star")]
    [InlineData("in/../a.star", "inner/a.star")]
    [InlineData("..a/b..", "..a/b..")]
    public void A_path_within_the_root_is_resolved_as_the_system_walks_it(string path, string expected) =>
        Assert.Equal($"{_root}/{expected}", _scope.Resolve(path));

    [Theory]
    [InlineData("..")]
    [InlineData("../root2/a.star")]
    [InlineData("missing/../../a.star")]
    [InlineData("out/a.star")]
    [InlineData("out/../a.star")]
    [InlineData("dangling")]
    public void A_path_that_leaves_the_root_is_refused(string path) =>
        Assert.Equal(path, Assert.Throws<PathOutsideRootException>(() => _scope.Resolve(path)).File);

    [Fact]
    public void Any_walk_agrees_with_realpath()
    {
        var random = new Random(1);
        string[] names = ["..", ".", "inner", "deep", "in", "out", "root", "root2", "dangling", "new"];
        string[] paths = [.. Enumerable.Range(0, 500).Select(i => string.Join('/', random.GetItems(names, 1 + i % 6)))];

        string[] real =
            Shell.Run(External.Program("realpath"), _root, ["-m", .. paths]).Succeeded().Output.TrimEnd().Split('\n');

        Assert.Equal(
            real.Select(path => $"{path}/".StartsWith($"{_root}/", StringComparison.Ordinal) ? path : null),
            paths.Select(_scope.TryResolve));
    }

    [Fact]
    public void A_root_that_is_a_link_admits_its_files()
    {
        string alias = File.CreateSymbolicLink($"{_top}/alias", _root).FullName;
        Assert.Equal($"{_root}/a.star", new FileScope(alias, alias).Resolve("a.star"));
    }

    [Fact]
    public void A_loop_of_links_is_an_input_error()
    {
        File.CreateSymbolicLink($"{_root}/loop", "loop");
        Assert.Contains("loop", Assert.Throws<InputException>(() => _scope.Resolve("loop/a")).Problem);
    }

    [Fact]
    public void Without_a_root_a_link_keeps_its_name() =>
        Assert.Equal($"{_root}/out/a", new FileScope(_root).Resolve("out/a"));

    [Fact]
    public void A_hidden_folder_is_outside_but_for_the_upload_in_it()
    {
        FileScope scope = _scope with { Hidden = [$"{_root}/inner"], Upload = $"{_root}/inner/deep" };

        Assert.Null(scope.TryResolve("inner/token"));
        Assert.Null(scope.TryResolve("upload:../token"));
        Assert.Equal($"{_root}/inner2", scope.Resolve("inner2"));
        Assert.Equal($"{_root}/inner/deep/a.dat", scope.Resolve("upload:a.dat"));
    }

    [Fact]
    public void An_upload_that_mirrors_a_client_takes_absolute_paths_once()
    {
        FileScope scope = _scope with { Upload = _root, UploadIsTop = true };

        string resolved = scope.Resolve("/data/a.mrcs");

        Assert.Equal($"{_root}/data/a.mrcs", resolved);
        Assert.Equal(resolved, scope.Resolve(resolved));
        Assert.Null(scope.TryResolve("/../root2/a.mrcs"));
    }
}
