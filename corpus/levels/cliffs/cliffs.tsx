<?xml version="1.0" encoding="UTF-8"?>
<tileset version="1.10" tiledversion="1.10.2" name="cliffs" tilewidth="16" tileheight="16" tilecount="192" columns="16">
 <image source="cliffs.png" width="256" height="192"/>
 <tile id="110" type="water"/>
 <tile id="111" type="water"/>
 <tile id="112" type="ladder"/>
 <tile id="113" type="ledge"/>
 <tile id="114" type="ledge"/>
 <tile id="115" type="ledge"/>
 <tile id="116" type="spikes"/>
</tileset>
