using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace LensScanner.Metrology.Imaging;

/// <summary>
/// A frame at a quarter of its size, without its background or hot pixels, in which to see roughly where the light is. A cell is
/// the brightest of its four 2 × 2 blocks, and a block is as bright as its darkest pixel, which no hot pixel or pair can raise.
/// </summary>
internal sealed class CoarseView : IDisposable
{
    private const int Cell = 4;
    private const double CellCentre = (Cell - 1) / 2.0;

    private readonly int _width;
    private readonly int _height;
    private readonly float[] _cells;
    private readonly (float Level, float PerColumn, float PerRow) _background;

    public CoarseView(Frame frame)
    {
        (_width, _height) = (frame.Width / Cell, frame.Height / Cell);
        _cells = ArrayPool<float>.Shared.Rent((_width * _height) + Vector<float>.Count);
        Pool(frame);
        _background = FindBackground();

        var ramp = new float[_width];
        for (var column = 0; column < _width; column++)
        {
            ramp[column] = _background.Level + (_background.PerColumn * column);
        }

        for (var row = 0; row < _height; row++)
        {
            var line = _cells.AsSpan(row * _width, _width);
            TensorPrimitives.Subtract(line, ramp, line);
            TensorPrimitives.Add(ramp, _background.PerRow, ramp);
        }
    }

    /// <summary>The height above the background of the brightest light that has not been erased.</summary>
    public float Peak => TensorPrimitives.Max<float>(Cells);

    private Span<float> Cells => _cells.AsSpan(0, _width * _height);

    public double BackgroundAt(double x, double y) => _background.Level + (((_background.PerColumn * x) + (_background.PerRow * y)) / Cell);

    /// <summary>The pixels of the cell that has the <see cref="Peak"/>.</summary>
    public PixelBox CellOf(float peak)
    {
        var (row, column) = Math.DivRem(Cells.IndexOf(peak), _width);
        return new(Cell * column, (Cell * column) + Cell - 1, Cell * row, (Cell * row) + Cell - 1);
    }

    /// <summary>Measures the brightest light by the cells that join it above half its peak, and erases those.</summary>
    public Glow TakeBrightest(float peak)
    {
        double count = 0, sumX = 0, sumY = 0, sumXX = 0, sumYY = 0, sumXY = 0;
        var waiting = new Stack<int>();
        Visit(Cells.IndexOf(peak));
        while (waiting.TryPop(out var index))
        {
            var (y, x) = Math.DivRem(index, _width);
            (count, sumX, sumY, sumXX, sumYY, sumXY) = (count + 1, sumX + x, sumY + y, sumXX + (x * x), sumYY + (y * y), sumXY + (x * y));
            Visit(x > 0 ? index - 1 : index);
            Visit(x < _width - 1 ? index + 1 : index);
            Visit(y > 0 ? index - _width : index);
            Visit(y < _height - 1 ? index + _width : index);
        }

        // A Gaussian's half-peak ellipse has a variance of σ²·ln 2 / 2.
        var (meanX, meanY, scale) = (sumX / count, sumY / count, Cell * Cell * 2 / Math.Log(2));
        return new Glow(
            peak,
            (Cell * meanX) + CellCentre,
            (Cell * meanY) + CellCentre,
            scale * ((sumXX / count) - (meanX * meanX) + (1.0 / 12)),
            scale * ((sumYY / count) - (meanY * meanY) + (1.0 / 12)),
            scale * ((sumXY / count) - (meanX * meanY)));

        void Visit(int index)
        {
            if (_cells[index] >= peak / 2)
            {
                _cells[index] = 0;
                waiting.Push(index);
            }
        }
    }

    /// <summary>Erases a glow out to so many of its standard deviations.</summary>
    public void Erase(Glow glow, double sigmas) => Erase(PixelBox.Around(glow, sigmas));

    public void Erase(PixelBox box)
    {
        var (left, right) = Reach(box.Left, box.Right, _width);
        var (top, bottom) = Reach(box.Top, box.Bottom, _height);
        for (var row = top; row < bottom; row++)
        {
            _cells.AsSpan((row * _width) + left, right - left).Clear();
        }

        static (int From, int To) Reach(double from, double to, int size) =>
            ((int)Math.Clamp(from / Cell, 0, size), (int)Math.Clamp((to / Cell) + 1, 0, size));
    }

    public void Dispose() => ArrayPool<float>.Shared.Return(_cells);

    private void Pool(Frame frame)
    {
        var vectors = (_width + Vector<float>.Count - 1) / Vector<float>.Count;
        Vector<uint>[] upper = new Vector<uint>[2 * vectors], lower = new Vector<uint>[2 * vectors];
        var length = _width * Cell;
        for (var row = 0; row < _height; row++)
        {
            TensorPrimitives.Min(frame.Row(Cell * row)[..length], frame.Row((Cell * row) + 1)[..length], AsPixels(upper));
            TensorPrimitives.Min(frame.Row((Cell * row) + 2)[..length], frame.Row((Cell * row) + 3)[..length], AsPixels(lower));
            for (var i = 0; i < vectors; i++)
            {
                // What runs past the end of a row is overwritten by the next.
                var pooled = Vector.Narrow(Brightest(upper[2 * i], lower[2 * i]), Brightest(upper[(2 * i) + 1], lower[(2 * i) + 1]));
                Vector.ConvertToSingle(Vector.AsVectorInt32(pooled)).CopyTo(_cells, (row * _width) + (i * Vector<float>.Count));
            }
        }

        static Span<ushort> AsPixels(Vector<uint>[] lanes) => MemoryMarshal.Cast<Vector<uint>, ushort>(lanes.AsSpan());

        // A 32-bit lane holds two neighbouring pixels, and a 64-bit lane two neighbouring blocks.
        static Vector<ulong> Brightest(Vector<uint> upper, Vector<uint> lower)
        {
            var low = new Vector<uint>(ushort.MaxValue);
            var blocks = Vector.Max(Vector.Min(upper & low, upper >> 16), Vector.Min(lower & low, lower >> 16));
            return Vector.AsVectorUInt64(Vector.Max(blocks, Vector.AsVectorUInt32(Vector.AsVectorUInt64(blocks) >> 32)));
        }
    }

    // A plane through the four corners, each the median of a block. A spot can cover one corner, so of two slopes the gentler is taken.
    private (float Level, float PerColumn, float PerRow) FindBackground()
    {
        var side = Math.Clamp(Math.Min(_width, _height) / 8, 1, 7);
        var (across, down) = (_width - side, _height - side);
        float[] corners = [Median(0, 0), Median(across, 0), Median(0, down), Median(across, down)];
        var alongRow = MathF.MinMagnitude(corners[1] - corners[0], corners[3] - corners[2]);
        var alongColumn = MathF.MinMagnitude(corners[2] - corners[0], corners[3] - corners[1]);
        float[] levels = [corners[0], corners[1] - alongRow, corners[2] - alongColumn, corners[3] - alongRow - alongColumn];
        Array.Sort(levels);
        var (perColumn, perRow) = (alongRow / across, alongColumn / down);
        return (levels[1] - ((perColumn + perRow) * (side - 1) / 2), perColumn, perRow);

        float Median(int left, int top)
        {
            Span<float> block = stackalloc float[side * side];
            for (var row = 0; row < side; row++)
            {
                _cells.AsSpan(((top + row) * _width) + left, side).CopyTo(block[(row * side)..]);
            }

            block.Sort();
            return block[block.Length / 2];
        }
    }
}
