<?xml version="1.0"?>
<TileConfiguration tiltd-name="a &quot;pair&quot;" tiltd-moves="rd" tiltd-steps="2" tiltd-copies="1" tiltd-target="##" tiltd-outlets="2,1 3,1">
 <BoardSize height="2" width="4" />
 <GlueFunction>
  <Function>
   <Labels L1="A" />
   <Strength>1</Strength>
  </Function>
  <Function>
   <Labels L1="B" />
   <Strength>1</Strength>
  </Function>
  <Function>
   <Labels L1="C" />
   <Strength>1</Strength>
  </Function>
  <Function>
   <Labels L1="D" />
   <Strength>1</Strength>
  </Function>
 </GlueFunction>
 <PreviewTiles>
  <PrevTile>
   <Color>686868</Color>
   <NorthGlue>None</NorthGlue>
   <SouthGlue>None</SouthGlue>
   <EastGlue>None</EastGlue>
   <WestGlue>None</WestGlue>
   <Concrete>True</Concrete>
   <Label>0</Label>
  </PrevTile>
  <PrevTile>
   <Color>DD4438</Color>
   <NorthGlue>A</NorthGlue>
   <SouthGlue>C</SouthGlue>
   <EastGlue>B</EastGlue>
   <WestGlue>D</WestGlue>
   <Concrete>False</Concrete>
   <Label>0</Label>
  </PrevTile>
  <PrevTile>
   <Color>2F7DE1</Color>
   <NorthGlue>C</NorthGlue>
   <SouthGlue>A</SouthGlue>
   <EastGlue>D</EastGlue>
   <WestGlue>B</WestGlue>
   <Concrete>False</Concrete>
   <Label>0</Label>
  </PrevTile>
 </PreviewTiles>
 <TileData>
  <Tile>
   <Location x="0" y="0" />
   <Color>DD4438</Color>
   <NorthGlue>A</NorthGlue>
   <SouthGlue>C</SouthGlue>
   <EastGlue>B</EastGlue>
   <WestGlue>D</WestGlue>
   <Concrete>False</Concrete>
   <Label>0</Label>
  </Tile>
  <Tile>
   <Location x="1" y="1" />
   <Color>2F7DE1</Color>
   <NorthGlue>C</NorthGlue>
   <SouthGlue>A</SouthGlue>
   <EastGlue>D</EastGlue>
   <WestGlue>B</WestGlue>
   <Concrete>False</Concrete>
   <Label>0</Label>
  </Tile>
  <Tile>
   <Location x="2" y="0" />
   <Color>686868</Color>
   <NorthGlue>None</NorthGlue>
   <SouthGlue>None</SouthGlue>
   <EastGlue>None</EastGlue>
   <WestGlue>None</WestGlue>
   <Concrete>True</Concrete>
   <Label>0</Label>
  </Tile>
 </TileData>
</TileConfiguration>
