using FusionBridge.Contract.V1;
using FusionBridge.Server;
using FusionBridge.Server.Uploads;

namespace FusionBridge.Tests.Server;

public sealed class UploadStoreTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly Alarm _alarm = new();
    private readonly UploadStore _store;

    public UploadStoreTests() =>
        _store = new UploadStore(_scratch["uploads"], limitBytes: 20_000, new StateQuota(_scratch.Path, null), _alarm);

    public void Dispose()
    {
        _store.Dispose();
        _scratch.Dispose();
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(100)]
    public async Task Chunks_may_be_cut_anywhere(int chunkBytes)
    {
        string id = await SendAsync("0123456789"u8.ToArray(), chunkBytes, ("a", 3), ("empty", 0), ("sub/ü b", 7));

        using Upload upload = _store.Take(id);
        Assert.Equal(
            ["012", "", "3456789"],
            new[] { "a", "empty", "sub/ü b" }.Select(upload.PathOf).Select(File.ReadAllText));
    }

    [Theory]
    [InlineData("../a", 2, "cannot name")]
    [InlineData("/a", 2, "cannot name")]
    [InlineData("first", 2, "cannot store")]
    [InlineData("a", 3, "ended 1 bytes before")]
    [InlineData("a", 1, "more bytes")]
    [InlineData("a", -1, "negative")]
    [InlineData("a", long.MaxValue, "at most")]
    public async Task A_bad_upload_leaves_nothing(string name, long size, string problem)
    {
        InputException error =
            await Assert.ThrowsAnyAsync<InputException>(() => SendAsync([1, 2, 3], 2, ("first", 1), (name, size)));

        Assert.Contains(problem, error.Problem);
        AssertEmpty();
    }

    [Fact]
    public async Task The_limit_is_for_all_uploads_together()
    {
        string id = await SendAsync(new byte[15_000], 5000, ("a", 15_000));
        await Assert.ThrowsAsync<LimitExceededException>(() => SendAsync(new byte[6000], 5000, ("b", 6000)));

        _store.Take(id).Dispose();
        await SendAsync(new byte[6000], 5000, ("b", 6000));
        Assert.Equal(6000, _store.HeldBytes);
    }

    [Fact]
    public async Task An_upload_that_nobody_uses_expires()
    {
        string id = await SendAsync([1], 1, ("a", 1));

        _alarm.Ring!();

        Assert.Throws<MissingInputException>(() => _store.Take(id));
        AssertEmpty();
    }

    private void AssertEmpty()
    {
        Assert.Equal(0, _store.HeldBytes);
        Assert.Empty(Directory.GetFiles(_scratch.Path, "*", SearchOption.AllDirectories));
    }

    private Task<string> SendAsync(byte[] data, int chunkBytes, params (string Name, long Size)[] files) =>
        _store.ReceiveAsync(
            new() { Files = { files.Select(f => new Manifest.Types.File { Name = f.Name, SizeBytes = f.Size }) } },
            data.Chunk(chunkBytes).Select(chunk => new ReadOnlyMemory<byte>(chunk)).ToAsyncEnumerable());

    /// <summary>A clock whose latest timer fires when the test says so.</summary>
    private sealed class Alarm : TimeProvider
    {
        public Action? Ring { get; private set; }

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            Ring = () => callback(state);
            return base.CreateTimer(callback, state, Timeout.InfiniteTimeSpan, period);
        }
    }
}
