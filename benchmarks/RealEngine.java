// Plays level files in the Mario AI Framework, for real_engine.py. Each file gets one line: an outcome and a column.

import engine.core.MarioAgent;
import engine.core.MarioAgentEvent;
import engine.core.MarioForwardModel;
import engine.core.MarioGame;
import engine.core.MarioResult;
import engine.core.MarioTimer;
import engine.core.MarioWorld;
import engine.helper.GameStatus;
import engine.helper.MarioActions;
import engine.sprites.Mario;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Set;

public class RealEngine {
    static final int TILE = 16;
    static final int SECONDS = 30;
    static final int NO_TIME_LIMIT = 0;
    static final int MOST_STATES = 2_000_000;

    /** The first word is "agent" or "search", and the others are level files. */
    public static void main(String[] words) throws Exception {
        for (int index = 1; index < words.length; index++) {
            String level = Files.readString(Path.of(words[index]));
            boolean byAgent = words[0].equals("agent");
            System.out.println(byAgent ? play(new CpuTimedAgent(), level, SECONDS) : search(level));
        }
    }

    static String play(MarioAgent agent, String level, int seconds) {
        MarioResult result = new MarioGame().runGame(agent, level, seconds);
        MarioAgentEvent last = result.getAgentEvents().get(result.getAgentEvents().size() - 1);
        String outcome = switch (result.getGameStatus()) {
            case WIN -> "won";
            case TIME_OUT -> "stuck";
            default -> last.getMarioY() > level.lines().count() * TILE ? "fell" : "hit";
        };
        return outcome + " " + (int) last.getMarioX() / TILE;
    }

    /** The framework counts an agent's thinking time on the wall clock, which a busy machine would cut short. */
    static class CpuTimedAgent extends agents.robinBaumgarten.Agent {
        static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

        @Override
        public boolean[] getActions(MarioForwardModel model, MarioTimer wallClock) {
            long end = cpuMilliseconds() + MarioGame.maxTime;
            return super.getActions(model, new MarioTimer(MarioGame.maxTime) {
                @Override
                public long getRemainingTime() {
                    return Math.max(0, end - cpuMilliseconds());
                }
            });
        }

        static long cpuMilliseconds() {
            return THREADS.getCurrentThreadCpuTime() / 1_000_000;
        }
    }

    record Frame(Mario mario, Frame before) {}

    /**
     * Tries the buttons frame by frame, from the rightmost state first. Only Mario moves, so the level must hold
     * nothing else that does. A way that is found counts only if it wins when it is played as a whole game.
     */
    static String search(String level) {
        MarioWorld world = new MarioWorld(null);
        world.initializeLevel(level, NO_TIME_LIMIT);
        world.update(pressing());
        PriorityQueue<Frame> open = new PriorityQueue<>(Comparator.comparingDouble(frame -> -frame.mario.x));
        open.add(new Frame(world.mario, null));
        Set<Long> seen = new HashSet<>();
        List<boolean[]> choices = choices();
        float furthest = 0;
        while (!open.isEmpty() && seen.size() < MOST_STATES) {
            Frame frame = open.poll();
            furthest = Math.max(furthest, frame.mario.x);
            for (boolean[] buttons : choices) {
                Frame next = new Frame(moved(frame.mario, buttons, world), frame);
                if (world.gameStatus == GameStatus.WIN) {
                    return play(new Replay(next), level, NO_TIME_LIMIT);
                }
                if (next.mario.y <= world.level.height && seen.add(coarse(next.mario))) {
                    open.add(next);
                }
            }
        }
        return "unsolved " + (int) furthest / TILE;
    }

    static Mario moved(Mario from, boolean[] buttons, MarioWorld world) {
        Mario mario = (Mario) from.clone();
        // A clone's position is rounded, and the replay's is not.
        mario.x = from.x;
        mario.y = from.y;
        mario.world = world;
        mario.alive = true;
        mario.actions = buttons;
        mario.update();
        world.lastFrameEvents.clear();
        return mario;
    }

    /** States that differ by less than a few pixels count as one, so "unsolved" proves nothing. */
    static long coarse(Mario mario) {
        long key = Math.round(mario.x / 2);
        for (float part : new float[] {mario.y / 4, mario.xa, mario.ya / 2, mario.jumpTime, mario.mayJump ? 1 : 0}) {
            key = key * 256 + Math.round(part);
        }
        return key;
    }

    static List<boolean[]> choices() {
        return List.of(
                pressing(MarioActions.SPEED, MarioActions.RIGHT),
                pressing(MarioActions.SPEED, MarioActions.RIGHT, MarioActions.JUMP),
                pressing(),
                pressing(MarioActions.JUMP),
                pressing(MarioActions.SPEED, MarioActions.LEFT),
                pressing(MarioActions.SPEED, MarioActions.LEFT, MarioActions.JUMP));
    }

    static boolean[] pressing(MarioActions... pressed) {
        boolean[] buttons = new boolean[MarioActions.numberOfActions()];
        for (MarioActions button : pressed) {
            buttons[button.getValue()] = true;
        }
        return buttons;
    }

    /** Presses the buttons that led to a frame, and throws if the game has not ended by then. */
    static class Replay implements MarioAgent {
        final Deque<boolean[]> presses = new ArrayDeque<>();

        Replay(Frame last) {
            for (Frame frame = last; frame.before != null; frame = frame.before) {
                presses.addFirst(frame.mario.actions);
            }
        }

        public void initialize(MarioForwardModel model, MarioTimer timer) {}

        public boolean[] getActions(MarioForwardModel model, MarioTimer timer) {
            return presses.removeFirst();
        }

        public String getAgentName() {
            return "replay";
        }
    }
}
